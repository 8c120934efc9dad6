// Every rank also runs the program alone.

#include "support/runs.h"

namespace quasi::tests
{
  BOOST_AUTO_TEST_SUITE(rough_ranks_suite)

  BOOST_AUTO_TEST_CASE(what_one_rank_finds_in_a_formula_holds_for_all)
  {
    for (const std::string formula :
         {"atan(1000*(sqrt((x + 0.05)^2 + (y + 0.05)^2) - 0.3))", "x^0.6", "abs(y - 0.5)",
          "max(0, 1e-6 - (x - 0.9)^2 - (y - 0.9)^2) + x^2", "exp((y - 1)/1e-14)"})
      BOOST_TEST_CONTEXT(formula)
      {
        const Arguments overrides = {"Study=poisson", "Function/Expression=" + formula,
                                     "Mesh/Subdivisions=4", "Operators/Names=clement",
                                     "Errors/Norms=Linf"};
        const Run serial("/dev/null", overrides);
        const Run parallel("/dev/null", overrides, {}, MPI_COMM_WORLD);
        BOOST_TEST_REQUIRE(parallel.status == 0, parallel.messages);
        if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) > 0)
          continue;
        for (const std::string method : {"galerkin", "clement"})
          {
            const Json row = parallel.rows(method)[0];
            const Json same = serial.rows(method)[0];
            for (const std::string column : {"L2", "H1", "Linf", "predicted_H1"})
              CHECK_RELATIVE(row.get(column, -1.), same.get(column, -1.), 1e-8);
            BOOST_TEST(row.get_child("remarks").size() == same.get_child("remarks").size());
          }
      }
  }

  BOOST_AUTO_TEST_CASE(each_rank_writes_a_piece_of_the_picture)
  {
    const unsigned int n_ranks = Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
    const Run run("/dev/null", {"Mesh/Subdivisions=4"}, {}, MPI_COMM_WORLD);
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) > 0)
      return;
    const std::string picture = contents_of(
      run.output(n_ranks > 1 ? "degree1-move1-level0.pvtu" : "degree1-move1-level0.vtu"));
    unsigned int n_pieces = 0;
    for (std::size_t at = picture.find("<Piece "); at != std::string::npos;
         at = picture.find("<Piece ", at + 1))
      ++n_pieces;
    BOOST_TEST(n_pieces == n_ranks);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
