#include "core/operators/anisotropic/node_graph.h"

#include <queue>

namespace quasi::internal
{
  namespace
  {
    /// A sort key under which lengths that agree to about six digits are equal. The offset keeps
    /// round numbers away from the steps.
    long
    rounded_length(const double length)
    {
      return std::lround(1e6 * std::log(length) + 0.137);
    }

    /**
     * The position of the face of least cost. Among costs that agree up to @p rounding,
     * FaceShape::order decides. `bound(face)` is cheaper than the cost, and no greater.
     */
    template <typename Bound, typename Cost>
    std::size_t
    cheapest(const std::vector<FaceShape> &faces,
             const double rounding,
             const Bound &bound,
             const Cost &cost)
    {
      thread_local std::vector<double> costs;
      costs.resize(faces.size());
      std::transform(faces.begin(), faces.end(), costs.begin(), bound);
      const std::size_t first = std::min_element(costs.begin(), costs.end()) - costs.begin();
      double least = costs[first] = cost(faces[first], costs[first]);
      for (std::size_t i = 0; i < faces.size(); ++i)
        if (i != first && costs[i] <= least + 2. * rounding)
          least = std::min(least, costs[i] = cost(faces[i], costs[i]));
      std::size_t best = faces.size();
      for (std::size_t i = 0; i < faces.size(); ++i)
        if (costs[i] <= least + rounding &&
            (best == faces.size() || faces[i].order < faces[best].order))
          best = i;
      return best < faces.size() ? best : first;
    }

    std::size_t
    most_similar(const std::vector<FaceShape> &faces, const double rounding, const FaceShape &model)
    {
      return cheapest(
        faces, rounding, [&](const FaceShape &face) { return (face.centre - model.centre).norm(); },
        [&](const FaceShape &face, double /*bound*/) { return distance(model, face); });
    }
  } // namespace

  std::size_t
  NodeGraph::nearest_face(const std::vector<FaceShape> &faces, const double rounding)
  {
    return cheapest(
      faces, rounding, [](const FaceShape &face) { return face.centre.norm(); },
      [](const FaceShape & /*face*/, const double bound) { return bound; });
  }

  void
  NodeGraph::choose_faces(std::vector<unsigned int> members, const Visitor &visit) const
  {
    std::vector<long> nearest(nodes.size());
    for (const unsigned int i : members)
      nearest[i] = rounded_length(nodes[i].nearest);
    std::sort(members.begin(), members.end(), [&](const unsigned int a, const unsigned int b) {
      return std::tuple(!nodes[a].is_on_wall, nearest[a], -nodes[a].order) <
             std::tuple(!nodes[b].is_on_wall, nearest[b], -nodes[b].order);
    });

    // The length, the orders of both ends, the far end, and the face at the near end.
    using Step = std::tuple<long, double, double, unsigned int, std::size_t>;
    std::priority_queue<Step, std::vector<Step>, std::greater<>> queue;
    std::vector<FaceShape> chosen;
    std::vector<FaceShape> faces;
    std::vector<bool> is_done(nodes.size());
    const auto choose = [&](const unsigned int i, const FaceShape *model) {
      if (is_done[i])
        return;
      is_done[i] = true;
      list_faces(i, faces);
      if (faces.empty())
        return;
      const std::size_t best = model != nullptr ? most_similar(faces, nodes[i].rounding, *model) :
                                                  nearest_face(faces, nodes[i].rounding);
      visit(i, best);
      const FaceShape &face = chosen.emplace_back(faces[best]);
      const double longest = longest_link(face.reach());
      for (const Link &link : links[i])
        if (link.length <= longest && !is_done[link.to])
          queue.emplace(rounded_length(link.length), nodes[link.to].order, nodes[i].order, link.to,
                        chosen.size() - 1);
    };
    for (const unsigned int root : members)
      {
        chosen.clear();
        choose(root, nullptr);
        while (!queue.empty())
          {
            const Step step = queue.top();
            queue.pop();
            choose(std::get<3>(step), &chosen[std::get<4>(step)]);
          }
      }
  }
} // namespace quasi::internal
