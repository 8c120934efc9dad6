#include "tools/mesh_io/abaqus_model.h"

#include <quasi/internal/spelling.h>

#include "tools/mesh_io/numbers.h"
#include "tools/mesh_io/scanner.h"

namespace quasi::internal::abaqus
{
  namespace
  {
    /// The name spaces, in the order in which they get a name that they share.
    enum class NameSpace
    {
      surface,
      element_set,
      node_set
    };

    /// A set or a surface, with the nodes as the RawMesh numbers them.
    struct FlatGroup
    {
      const Group *group;
      std::size_t scope;
      NameSpace name_space;
      /// Each is sorted.
      std::set<Labels> faces = {};
      std::set<std::size_t> nodes = {};
      std::vector<Member> elements = {};
      /// Whether it has faces, nodes or elements that may lie on the boundary.
      bool may_be_boundary = false;
      unsigned int number = 0;
    };

    template <typename Item>
    void
    combine(const std::string &operation, std::set<Item> &result, const std::set<Item> &other)
    {
      if (operation == "union")
        return result.insert(other.begin(), other.end());
      for (auto item = result.begin(); item != result.end();)
        item = (other.count(*item) > 0) == (operation == "difference") ? result.erase(item) :
                                                                         std::next(item);
    }

    class Flattener
    {
    public:
      explicit Flattener(const Model &model)
        : model(model)
      {
        for (const Scope &scope : model.scopes)
          for (const auto &[label, element] : scope.elements)
            if (element.type.shape != CellKind::Invalid)
              dimension = std::max(dimension, element.type.shape.get_dimension());
      }

      RawMesh
      run()
      {
        // The assembly refers to the instances, so it comes last.
        for (std::size_t s = 1; s <= model.scopes.size(); ++s)
          collect_groups(s % model.scopes.size());
        std::stable_sort(groups.begin(), groups.end(), [](const FlatGroup &a, const FlatGroup &b) {
          return a.group->ordinal < b.group->ordinal;
        });
        number_groups();
        name_groups();
        add_elements();
        for (const FlatGroup &flat : groups)
          {
            for (const Labels &face : flat.faces)
              raw.add(shape_with(dimension - 1, face.size()), 0, face, flat.number);
            raw.node_groups[flat.number].insert(flat.nodes.begin(), flat.nodes.end());
          }
        return std::move(raw);
      }

    private:
      /// Labels are below 2^50, and the limit on the instances keeps the rest in range.
      static std::size_t
      node_number(const std::size_t scope, const std::size_t label)
      {
        return scope << 50U | label;
      }

      /// @p member as a set of the scope @p owner has it.
      static Member
      absolute(const Member &member, const std::size_t owner)
      {
        return {member.first == 0 ? owner : member.first, member.second};
      }

      const ListedElement *
      find_element(const Member &member) const
      {
        const auto &elements = model.scopes[member.first].elements;
        const auto found = elements.find(member.second);
        return found != elements.end() ? &found->second : nullptr;
      }

      /// The faces of an element on a side that have the dimension of the boundary.
      std::vector<Labels>
      faces_of(const std::size_t scope, const ListedElement &element, const std::string &side) const
      {
        std::vector<Labels> all = element.type.faces(side, dimension);
        const bool is_whole = all[0].size() == element.type.shape.n_vertices();
        if (element.type.shape.get_dimension() + (is_whole ? 1 : 0) != dimension)
          return {};
        for (Labels &face : all)
          {
            for (std::size_t &node : face)
              node = node_number(scope, element.nodes[node]);
            std::sort(face.begin(), face.end());
          }
        return all;
      }

      /// The faces that belong to one cell only.
      const std::set<Labels> &
      free_faces()
      {
        if (!known_free_faces)
          {
            known_free_faces.emplace();
            for (std::size_t s = 0; s < model.scopes.size(); ++s)
              for (const auto &[label, element] : model.scopes[s].elements)
                if (element.type.shape != CellKind::Invalid &&
                    element.type.shape.get_dimension() == dimension)
                  for (const Labels &face : faces_of(s, element, ""))
                    if (known_free_faces->erase(face) == 0)
                      known_free_faces->insert(face);
          }
        return *known_free_faces;
      }

      void
      add_sides(const Fields &fields, FlatGroup &surface)
      {
        const std::string side = fields.size() > 1 ? fields[1] : "";
        if (fields[0].empty() && side.empty())
          return combine("union", surface.faces, free_faces());
        const bool wants_free = side.empty() || squeezed(side) == "edge";
        for (const auto &[relative, is_listed] :
             model.members(model.scopes[surface.scope], &Scope::element_sets, fields[0]))
          {
            const Member member = absolute(relative, surface.scope);
            const ListedElement *element = find_element(member);
            AssertThrow(element != nullptr || !is_listed,
                        ExcInvalidInput(text("There is no element ", member.second, ".")));
            if (element != nullptr)
              for (const Labels &face : faces_of(member.first, *element, side))
                if (!wants_free || free_faces().count(face) > 0)
                  surface.faces.insert(face);
          }
      }

      /// One that has been collected.
      const FlatGroup &
      find_surface(const std::size_t scope, const std::string &reference) const
      {
        for (const auto &[owner, name] :
             {std::pair(scope, reference),
              scope == 0 ? model.split(reference) : std::pair(scope, reference)})
          for (const FlatGroup &flat : groups)
            if (flat.name_space == NameSpace::surface && flat.scope == owner &&
                lower_case(flat.group->name) == lower_case(name))
              return flat;
        throw_error(
          ExcInvalidInput("There is no surface " + excerpt(reference) + " above this line."));
      }

      FlatGroup
      flat_surface(const Surface &surface, const std::size_t scope)
      {
        FlatGroup flat{&surface, scope, NameSpace::surface};
        unsigned int n_operands = 0;
        for (const Surface::Line &line : surface.lines)
          try
            {
              if (line.kind == "element")
                add_sides(line.fields, flat);
              else if (line.kind == "node")
                for (const auto &[member, is_listed] :
                     model.members(model.scopes[scope], &Scope::node_sets, line.fields[0]))
                  flat.nodes.insert(node_number(absolute(member, scope).first, member.second));
              else
                for (const std::string &name : line.fields)
                  {
                    const FlatGroup &other = find_surface(scope, name);
                    AssertThrow(
                      (flat.faces.empty() && other.faces.empty()) ||
                        (flat.nodes.empty() && other.nodes.empty()),
                      ExcInvalidInput("A surface of faces cannot be combined with one of nodes."));
                    const std::string operation = n_operands++ == 0 ? "union" : line.kind;
                    combine(operation, flat.faces, other.faces);
                    combine(operation, flat.nodes, other.nodes);
                  }
            }
          catch (const ExcInvalidInput &error)
            {
              throw_error(ExcInvalidInput(line.place + ": " + message_of(error)));
            }
        flat.may_be_boundary = !flat.faces.empty() || !flat.nodes.empty();
        return flat;
      }

      void
      collect_groups(const std::size_t s)
      {
        const Scope &scope = model.scopes[s];
        for (const auto &[key, set] : scope.node_sets)
          {
            FlatGroup &flat = groups.emplace_back(FlatGroup{&set, s, NameSpace::node_set});
            for (const auto &[member, is_listed] : set.members)
              flat.nodes.insert(node_number(absolute(member, s).first, member.second));
            flat.may_be_boundary = true;
          }
        for (const auto &[key, set] : scope.element_sets)
          {
            FlatGroup &flat = groups.emplace_back(FlatGroup{&set, s, NameSpace::element_set});
            for (const auto &[member, is_listed] : set.members)
              if (const ListedElement *element = find_element(absolute(member, s));
                  element != nullptr && element->type.shape != CellKind::Invalid)
                {
                  flat.elements.push_back(absolute(member, s));
                  flat.may_be_boundary =
                    flat.may_be_boundary || element->type.shape.get_dimension() + 1 == dimension;
                }
          }
        std::map<unsigned int, const Surface *> in_order;
        for (const auto &[key, surface] : scope.surfaces)
          in_order[surface.ordinal] = &surface;
        for (const auto &[ordinal, surface] : in_order)
          groups.push_back(flat_surface(*surface, s));
      }

      /// Each name of a scope gets the next number. Further boundaries of that name come last.
      void
      number_groups()
      {
        std::map<std::pair<std::size_t, std::string>, unsigned int> numbers;
        for (FlatGroup &flat : groups)
          flat.number =
            numbers.try_emplace({flat.scope, lower_case(flat.group->name)}, numbers.size() + 1)
              .first->second;
        unsigned int n_numbers = numbers.size();
        std::set<unsigned int> taken;
        for (const NameSpace name_space :
             {NameSpace::surface, NameSpace::element_set, NameSpace::node_set})
          for (FlatGroup &flat : groups)
            if (flat.name_space == name_space && flat.may_be_boundary &&
                !taken.insert(flat.number).second)
              flat.number = ++n_numbers;
      }

      /**
       * A group of an instance is `Instance.Name`, and also `Name` unless the assembly uses that.
       * Of namesakes, those of the first name space keep the name, and the others get a prefix.
       */
      void
      name_groups()
      {
        // Whether the name is borrowed from a part, the name space, the name as typed, the number.
        using Claim = std::tuple<bool, NameSpace, std::string, unsigned int>;
        std::map<std::string, std::set<Claim>> claims;
        for (const FlatGroup &flat : groups)
          if (flat.may_be_boundary)
            {
              const std::string &name = flat.group->name;
              claims[lower_case(name)].emplace(flat.scope > 0, flat.name_space, name, flat.number);
              if (const std::string longer = model.scopes[flat.scope].name + "." + name;
                  flat.scope > 0)
                claims[lower_case(longer)].emplace(false, flat.name_space, longer, flat.number);
            }
        for (const FlatGroup &flat : groups)
          if (!flat.may_be_boundary)
            {
              raw.region_names.emplace(flat.number, flat.group->name);
              if (flat.scope > 0)
                raw.region_names.emplace(flat.number,
                                         model.scopes[flat.scope].name + "." + flat.group->name);
            }
        for (const auto &[key, rivals] : claims)
          {
            const auto &[first_is_borrowed, first_space, name, first_number] = *rivals.begin();
            for (const auto &[is_borrowed, name_space, typed, number] : rivals)
              if (is_borrowed == first_is_borrowed)
                {
                  const std::string prefix = name_space == first_space         ? "" :
                                             name_space == NameSpace::node_set ? "nset:" :
                                                                                 "elset:";
                  raw.names.emplace(std::pair(invalid, number), prefix + name);
                  if (!prefix.empty())
                    raw.namesakes.emplace(name, prefix + name);
                }
          }
      }

      void
      add_elements()
      {
        std::map<Member, std::set<unsigned int>> groups_of;
        for (const FlatGroup &flat : groups)
          for (const Member &member : flat.elements)
            groups_of[member].insert(flat.number);
        for (std::size_t s = 0; s < model.scopes.size(); ++s)
          {
            const Scope &scope = model.scopes[s];
            for (const auto &[label, point] : scope.nodes)
              raw.nodes[node_number(s, label)] = scope.placement(point);
            for (const auto &[label, element] : scope.elements)
              if (element.type.shape != CellKind::Invalid)
                {
                  Labels nodes;
                  for (const std::size_t node : element.nodes)
                    {
                      AssertThrow(
                        nodes.size() >= element.type.shape.n_vertices() ||
                          scope.nodes.count(node) > 0,
                        ExcInvalidInput(text("Element ", label, s > 0 ? " of " + scope.name : "",
                                             " has the node ", node, ", which does not exist.")));
                      nodes.push_back(node_number(s, node));
                    }
                  for (const unsigned int group :
                       groups_of.try_emplace({s, label}, std::set<unsigned int>{0}).first->second)
                    raw.add(element.type.shape, label, nodes, group,
                            nodes.size() == 27 ? NodeOrder::unknown : NodeOrder::vtk);
                }
          }
      }

      const Model &model;
      unsigned int dimension = 0;
      std::vector<FlatGroup> groups;
      std::optional<std::set<Labels>> known_free_faces;
      RawMesh raw;
    };
  } // namespace

  std::size_t
  Model::find_instance(const std::string &name) const
  {
    const auto found = instances.find(lower_case(name));
    return found != instances.end() ? found->second : 0;
  }

  std::pair<std::size_t, std::string>
  Model::split(const std::string &reference) const
  {
    // The name of the assembly may stand in front.
    const std::string assembly = lower_case(scopes[0].name) + ".";
    for (const std::size_t start :
         {std::size_t(0), lower_case(reference).rfind(assembly, 0) == 0 ? assembly.size() : 0})
      if (const std::size_t dot = reference.find('.', start); dot != std::string::npos)
        if (const std::size_t instance = find_instance(reference.substr(start, dot - start));
            instance > 0)
          return {instance, reference.substr(dot + 1)};
    return {0, reference};
  }

  std::map<Member, bool>
  Model::members(const Scope &scope,
                 std::map<std::string, Set> Scope::*sets,
                 const std::string &reference) const
  {
    if (const auto found = (scope.*sets).find(lower_case(reference)); found != (scope.*sets).end())
      return found->second.members;
    if (const std::optional<double> label = parse_real(reference))
      return {{{0, to_index(*label, "A label")}, true}};
    const auto [instance, rest] = split(reference);
    AssertThrow(instance > 0 && &scope == scopes.data(),
                ExcInvalidInput(text("There is no ", sets == &Scope::node_sets ? "node" : "element",
                                     " set ", excerpt(reference), ".")));
    std::map<Member, bool> found;
    for (const auto &[member, is_listed] : members(scopes[instance], sets, rest))
      found[{instance, member.second}] = is_listed;
    return found;
  }

  RawMesh
  Model::flatten() const
  {
    return Flattener(*this).run();
  }
} // namespace quasi::internal::abaqus
