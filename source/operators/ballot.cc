#include "operators/ballot.h"

#include <algorithm>

namespace quasi::internal
{
  void
  Ballot::vote(const double team, const double option, const Merit &merit)
  {
    std::vector<std::pair<double, Merit>> &tally = tallies[team];
    for (auto &[known, sum] : tally)
      if (known == option)
        {
          for (std::size_t i = 0; i < sum.counts.size(); ++i)
            sum.counts[i] += merit.counts[i];
          return;
        }
    tally.emplace_back(option, merit);
  }

  std::unordered_map<double, double>
  Ballot::winners() const
  {
    std::unordered_map<double, double> result;
    for (const auto &[team, tally] : tallies)
      result[team] = std::max_element(tally.begin(), tally.end(), [](const auto &a, const auto &b) {
                       return a.second < b.second;
                     })->first;
    return result;
  }

  std::unordered_map<double, double>
  Ballot::count(const Communicator &communicator) const
  {
    // One rank counts the votes of each team.
    constexpr std::size_t record = 6;
    Communicator::Mail votes;
    for (const auto &[team, tally] : tallies)
      for (const auto &[option, merit] : tally)
        {
          std::vector<double> &message = votes[static_cast<std::size_t>(team) % communicator.size];
          message.insert(message.end(), {team, option, merit.counts[0], merit.counts[1],
                                         merit.counts[2], merit.preference});
        }
    votes = communicator.send(votes);

    Ballot gathered;
    for (const auto &[rank, message] : votes)
      for (auto next = message.begin(); next != message.end(); next += record)
        gathered.vote(next[0], next[1], {{{next[2], next[3], next[4]}}, next[5]});
    const std::unordered_map<double, double> decided = gathered.winners();

    Communicator::Mail answers;
    for (const auto &[rank, message] : votes)
      for (auto next = message.begin(); next != message.end(); next += record)
        answers[rank].insert(answers[rank].end(), {*next, decided.at(*next)});
    std::unordered_map<double, double> result;
    for (const auto &[rank, message] : communicator.send(answers))
      for (auto next = message.begin(); next != message.end(); next += 2)
        result[next[0]] = next[1];
    return result;
  }
} // namespace quasi::internal
