#include "app/parameters/settings.h"

#include <quasi/operators/registry.h>

#include "app/parameters/plugins.h"

#include <algorithm>

namespace quasi::app
{
  namespace
  {
    template <typename Entry>
    Names
    plugin_names(const std::vector<Entry> &entries)
    {
      Names names;
      for (const Entry &entry : entries)
        names.push_back(entry.info.name);
      return names;
    }

    template <typename Entry>
    std::string
    plugin_descriptions(const std::vector<Entry> &entries)
    {
      Names sentences;
      for (const Entry &entry : entries)
        sentences.push_back(text("`", entry.info.name, "`",
                                 entry.info.description.empty() ? "" : ": ", entry.info.description,
                                 "."));
      return join(sentences, " ");
    }

    /// The position in a registry of the entry that a key names.
    template <typename Entry>
    std::size_t
    chosen_plugin(const std::vector<Entry> &entries, const Key<std::string> &key)
    {
      return std::find_if(entries.begin(), entries.end(),
                          [&](const Entry &entry) { return entry.info.name == *key; }) -
             entries.begin();
    }

    template <typename Info, typename Base>
    std::vector<std::shared_ptr<const Base>>
    instantiate_plugins(const std::vector<Plugin<Info, Base>> &entries, KeyList &keys)
    {
      std::vector<std::shared_ptr<const Base>> objects;
      for (const Plugin<Info, Base> &entry : entries)
        {
          objects.push_back(entry.factory(keys));
          AssertThrow(
            objects.back() != nullptr,
            ExcInvalidInput(text("The factory of '", entry.info.name, "' makes nothing.")));
        }
      return objects;
    }
  } // namespace

  Choices
  domain_choices()
  {
    return {plugin_names(plugins().domains), plugin_descriptions(plugins().domains)};
  }

  Choices
  study_choices()
  {
    return {plugin_names(plugins().studies), plugin_descriptions(plugins().studies)};
  }

  Settings::Settings()
    : domains(instantiate_plugins(plugins().domains, keys))
    , studies(instantiate_plugins(plugins().studies, keys))
  {
    // The keys of plug-ins join the others of their subsection.
    std::map<std::string, std::size_t> positions;
    for (const KeyBase *key : keys)
      positions.emplace(key->section, positions.size());
    std::stable_sort(keys.begin(), keys.end(), [&](const KeyBase *a, const KeyBase *b) {
      return positions.at(a->section) < positions.at(b->section);
    });
  }

  const program::Domain &
  Settings::domain() const
  {
    return *domains.at(chosen_plugin(plugins().domains, mesh.domain));
  }

  const program::DomainInfo &
  Settings::domain_info() const
  {
    return plugins().domains.at(chosen_plugin(plugins().domains, mesh.domain)).info;
  }

  const program::Study &
  Settings::study() const
  {
    return *studies.at(chosen_plugin(plugins().studies, general.study));
  }

  const program::StudyInfo &
  Settings::study_info() const
  {
    return plugins().studies.at(chosen_plugin(plugins().studies, general.study)).info;
  }

  std::string
  Settings::function_name() const
  {
    if (*function.name != "auto")
      return *function.name;
    if (!function.expression->empty())
      return "expression";
    return solves_poisson() &&
               (!problem.right_hand_side->empty() || !problem.dirichlet_values->empty() ||
                !problem.neumann_values->empty()) ?
             "none" :
             "sine";
  }

  std::optional<unsigned int>
  Settings::polynomial_degree(const std::string &method) const
  {
    return *(find_operator(method).reads_patch_degree ? operators.clement_degree :
                                                        operators.inner_degree);
  }
} // namespace quasi::app
