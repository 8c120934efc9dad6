#pragma once

#include <quasi/internal/communicator.h>

#include <algorithm>
#include <unordered_map>

namespace quasi::internal
{
  /**
   * For each class of nodes, finds the candidate with the best score over all ranks:
   *
   *   winner(class) = arg max over candidates c of the sum of all scores added for (class, c).
   *
   * A class is named by a global DoF index, as global_classes() gives it. Candidate needs `==`,
   * Score needs `+=` and `<`, and both must be trivially copyable. Among equal scores, the
   * candidate wins that was added first, on the lowest rank.
   */
  template <typename Candidate, typename Score>
  class DistributedArgMax
  {
  public:
    using ClassId = types::global_dof_index;
    using Winners = std::unordered_map<ClassId, Candidate>;

    /// Adds @p score to the total of @p candidate in one class.
    void
    add(const ClassId node_class, const Candidate &candidate, const Score &score)
    {
      if (last == nullptr || last->front().node_class != node_class)
        last = &totals[node_class];
      std::vector<Entry> &entries = *last;
      for (Entry &entry : entries)
        if (entry.candidate == candidate)
          {
            entry.score += score;
            return;
          }
      entries.push_back({node_class, candidate, score});
    }

    /// Repeats the calls of add() that another object has had.
    void
    merge(const DistributedArgMax &other)
    {
      for (const auto &[node_class, entries] : other.totals)
        for (const Entry &entry : entries)
          add(node_class, entry.candidate, entry.score);
    }

    /// Collective. The winner of each class for which this rank has called add().
    Winners
    winners(const Communicator &communicator) const
    {
      if (!communicator.is_parallel())
        return local_winners();

      // The rank `node_class % size` sums the scores of a class and answers all who sent one.
      std::map<unsigned int, std::vector<Entry>> mail;
      for (const auto &[node_class, entries] : totals)
        for (const Entry &entry : entries)
          mail[node_class % communicator.size].push_back(entry);
      mail = communicator.send(mail);

      DistributedArgMax gathered;
      for (const auto &[sender, entries] : mail)
        for (const Entry &entry : entries)
          gathered.add(entry.node_class, entry.candidate, entry.score);
      const Winners decided = gathered.local_winners();

      std::map<unsigned int, std::vector<Answer>> answers;
      for (const auto &[sender, entries] : mail)
        for (const Entry &entry : entries)
          answers[sender].push_back({entry.node_class, decided.at(entry.node_class)});
      Winners result;
      for (const auto &[sender, list] : communicator.send(answers))
        for (const Answer &answer : list)
          result[answer.node_class] = answer.winner;
      return result;
    }

  private:
    struct Entry
    {
      ClassId node_class;
      Candidate candidate;
      Score score;
    };

    struct Answer
    {
      ClassId node_class;
      Candidate winner;
    };

    Winners
    local_winners() const
    {
      const auto by_score = [](const Entry &a, const Entry &b) { return a.score < b.score; };
      Winners result;
      for (const auto &[node_class, entries] : totals)
        result[node_class] = std::max_element(entries.begin(), entries.end(), by_score)->candidate;
      return result;
    }

    std::unordered_map<ClassId, std::vector<Entry>> totals;

    /// Those of the class that was last added to.
    std::vector<Entry> *last = nullptr;
  };
} // namespace quasi::internal
