#pragma once

#include "operators/method.h"
#include "operators/probe.h"

#include <map>
#include <memory>

namespace quasi::internal
{
  /**
   * A linear, local operator in two stages. Probes sample the data in cells and write their outputs
   * to slots; then each coefficient is a weighted sum of slots. A probe runs once in a cell,
   * however many coefficients read it.
   */
  class Plan final : public Method
  {
  public:
    Vector<double>
    apply(const Source &source) const override;

  private:
    friend class PlanBuilder;

    /// A probe, the cells in which it runs, and the first slot of each.
    struct Stage
    {
      std::unique_ptr<Probe> probe;
      std::vector<unsigned int> cells;
      std::vector<unsigned int> slots;
    };

    struct Term
    {
      unsigned int slot;
      double weight;
    };

    std::shared_ptr<const Geometry> geometry;
    std::vector<Stage> stages;
    std::size_t n_slots = 0;
    Lists<Term> rows;
  };

  /**
   * What an operator says to make a Plan. projection(), load() and moments() each ask for a Probe
   * in a cell and return the slot of its first output; add() then uses the slots.
   */
  class PlanBuilder
  {
  public:
    explicit PlanBuilder(const Setup &setup);

    unsigned int
    projection(unsigned int cell);

    unsigned int
    projection(unsigned int cell, const Region &region);

    unsigned int
    load(unsigned int cell);

    unsigned int
    moments(unsigned int cell, unsigned int degree);

    /// Adds @p weight times a slot to a coefficient.
    void
    add(const unsigned int dof, const unsigned int slot, const double weight = 1.)
    {
      terms.push_back({dof, slot, weight});
    }

    std::unique_ptr<Plan>
    finish();

  private:
    unsigned int
    place(Probe::Kind kind,
          unsigned int cell,
          const Region &region,
          unsigned int moment_degree = 0);

    struct Term
    {
      unsigned int dof;
      unsigned int slot;
      double weight;
    };

    const Setup &setup;
    std::unique_ptr<Plan> plan;
    std::map<Probe::Description, std::size_t> stage_numbers;

    /// For each stage and cell, the first slot or `invalid`.
    std::vector<std::vector<unsigned int>> slots;

    std::vector<Term> terms;
  };

  /// The plan of the load vector, whose entry i is the integral of u phi_i times `scale[i]`.
  std::unique_ptr<Plan>
  load_plan(const Setup &setup, const Vector<double> &scale);
} // namespace quasi::internal
