#pragma once

#include <quasi/program/domain.h>
#include <quasi/program/study.h>

#include "app/parameters/readers.h"

#include <filesystem>

namespace quasi::app
{
  /// The valid values of a key, and sentences on them for the reference.
  struct Choices
  {
    Names names;
    std::string description;
  };

  /// From the registry of domains.
  Choices
  domain_choices();

  /// From the registry of studies.
  Choices
  study_choices();

  // The keys that domains and studies share, with their defaults, their kinds and their lines in
  // the reference. A key of one domain or study is in the file of that domain or study.
  // clang-format off
  namespace sections
  {
    using namespace readers;

    struct General : Section
    {
      using Section::Section;
      Key<std::optional<unsigned int>> dimension{*this, "Dimension", "auto", automatic_or(integer(1, 3)),
        "1, 2 or 3. `auto` is that of a mesh file, 3 for `fichera`, and else 2."};
      Key<std::string> study{*this, "Study", "interpolation", one_of(study_choices().names),
        study_choices().description};
    };

    struct Mesh : Section
    {
      using Section::Section;
      Key<std::string> domain{*this, "Domain", "box", one_of(domain_choices().names),
        domain_choices().description + " In 3D a plane domain is extruded over (0,1)."};
      Key<std::string> cells{*this, "Cells", "hypercube", one_of({"hypercube", "simplex", "wedge"}),
        "`hypercube`, `simplex` or `wedge`. With `hypercube` a mesh file keeps its cells."};
      Key<Numbers> aspect_ratio{*this, "Aspect ratio", "1", real_sweep_of(positive()),
        "A list. Each value divides the last side length of a box."};
      Key<Numbers> largest_angle{*this, "Largest angle", "90", real_sweep_of(number()),
        "A list, in degrees from 90 to below 180. The last side of a box leans to meet the first at this angle."};
      Key<Integers> subdivisions{*this, "Subdivisions", "4, 8, 16", sweep_of(integer(1, 1'000'000'000)),
        "One mesh each: cells per unit length, or per side of a box."};
      Key<std::string> file{*this, "File", "", any_text(),
        "A mesh of Gmsh, VTK or Abaqus, or a Gmsh script, relative to the parameter file."};
      Key<Integers> refinements{*this, "Refinements", "0", sweep_of(integer(0, 30)),
        "One mesh each: how often every edge of a mesh file is halved."};
      Key<std::optional<unsigned int>> layers{*this, "Layers", "auto", automatic_or(integer(1, 1'000'000)),
        "The layers over a plane mesh file before refinement. `auto` matches its mean edge length."};
      Key<bool> curved{*this, "Curved", "false", boolean(),
        "Whether the cells follow the arc of a sector, the geometry of a Gmsh script, or the nodes "
        "of a mesh of higher order."};
      Key<Numbers> grading{*this, "Grading", "1", real_sweep_of(grading_parameter()),
        "A list of values of mu in (0, 1]. A point at relative distance r goes to r^(1/mu). `auto` "
        "gives each singularity a mu that restores the order of the degree."};
      Key<Names> grading_method{*this, "Grading method", "move", sweep_of(one_of({"move", "refine", "tensor", "shishkin", "bakhvalov", "map", "geometric"})),
        "A list of `move`, `refine`, `tensor`, `shishkin`, `bakhvalov`, `map` and `geometric`."};
      Key<std::string> grading_towards{*this, "Grading towards", "auto", one_of({"auto", "corner", "edge", "boundary", "singularities", "centres"}),
        "`corner`, `edge` (along z), `boundary`, `singularities` (all of the domain and of the "
        "function) or `centres`. `auto` is `centres` if some are listed, `singularities` for "
        "`Grading = auto`, the boundary for layers, the corner for `fichera` and for a function "
        "that is singular at a point, and else the edge."};
      Key<Names> grading_centres{*this, "Grading centres", "", list_of(any_text()),
        "Places with a mu of their own: a list of `point(p; mu)` and `line(p; direction; mu)`. "
        "Without its mu a place takes `Grading`.", Numerals::in_parentheses};
      Key<Numbers> grading_centre{*this, "Grading centre", "", reals_of(number()),
        "The corner, or a point of the edge. If empty, the origin or the nearest point of a box."};
      Key<Automatic> grading_radius{*this, "Grading radius", "auto", automatic_or(positive()),
        "How far `move` and `refine` reach. For one corner or edge, `auto` reaches the boundary."};
      Key<Names> grading_boundary{*this, "Grading boundary", "", list_of(any_text()),
        "The boundaries to grade towards. If empty, `left` for the function `boundary-layer` on a "
        "box, and else all."};
      Key<Automatic> layer_width{*this, "Layer width", "auto", automatic_or(positive()),
        "The width that `shishkin` and `bakhvalov` resolve. `auto` is that of a declared "
        "layer, or Function/Width, or sqrt(a/c) for the diffusion a and the reaction c of a Poisson problem."};
      Key<Automatic> layer_sigma{*this, "Layer sigma", "auto", automatic_or(positive()),
        "Their factor sigma. `auto` is the degree plus 1."};
      Key<std::string> map{*this, "Map", "", any_text(),
        "For `map`: a formula for each new coordinate, separated by semicolons. They may use `mu`."};
      Key<double> geometric_factor{*this, "Geometric factor", "0.15", positive(1.),
        "For `geometric`: sigma, the ratio of the sizes of successive layers."};
      Key<Integers> geometric_layers{*this, "Geometric layers", "2, 4, 6", sweep_of(integer(1, 1000)),
        "For `geometric`, one mesh each: into how many layers the cells at the corner are cut."};
      Key<std::string> partition{*this, "Partition", "auto", one_of({"auto", "distributed", "fully-distributed", "shared"}),
        "The triangulation under MPI: `distributed` (p4est, hypercubes only), `fully-distributed` or "
        "`shared`. `auto` is one of the first two."};
    };

    struct Space : Section
    {
      using Section::Section;
      Key<Integers> degree{*this, "Degree", "1", sweep_of(integer(1, 64)),
        "A list. Up to 64 on lines, 16 on quadrilaterals, 8 on hexahedra and triangles, 4 on "
        "tetrahedra, 2 on wedges and 1 on pyramids. On a geometric mesh, that of the innermost layer."};
      Key<double> degree_slope{*this, "Degree slope", "1", number(),
        "On a geometric mesh, layer i from the corner has the degree `Degree + floor(slope (i - 1))`."};
      Key<std::string> version{*this, "Version", "h", one_of({"h", "p"}),
        "What orders are measured along: with `h` the list of meshes, with `p` the list of degrees."};
    };

    struct Function : Section
    {
      using Section::Section;
      Key<std::string> name{*this, "Name", "auto", one_of({"auto", "edge", "corner", "vertex", "boundary-layer", "step", "unbounded", "sine", "expression", "none"}),
        "`edge`, `corner`, `vertex`, `boundary-layer`, `step`, `unbounded`, `sine`, `expression`, "
        "or `none` for an unknown solution. `auto` is `expression` if there is one, `none` for a "
        "Poisson problem with a right hand side or boundary values, and else `sine`."};
      Key<std::string> expression{*this, "Expression", "", any_text(),
        "A formula in `x`, `y`, `z`, `r`, `theta`, `rho` and `pi`."};
      Key<std::string> gradient{*this, "Gradient", "", any_text(),
        "Its components, separated by semicolons. If empty, it is derived from the formula."};
      Key<readers::Constants> constants{*this, "Constants", "", readers::constants(),
        "Names for use in every number and formula, as in `eps = 1e-3, a = 2*eps`."};
      Key<std::string> conditions{*this, "Conditions", "dirichlet", one_of({"dirichlet", "neumann", "mixed"}),
        "What `edge` and `corner` satisfy on the two legs: `dirichlet`, `neumann` or `mixed`."};
      Key<Automatic> exponent{*this, "Exponent", "auto", automatic_or(number()),
        "Of a singular function. `auto` follows from the angle for `edge` and `corner`, and is 1/2 "
        "for `vertex` and -1/3 for `unbounded`. For a formula it sets the predicted orders and `Grading = auto`."};
      Key<Automatic> angle{*this, "Angle", "auto", automatic_or(positive(2 * numbers::PI)),
        "The angle of `edge` and `corner`. `auto` is that of the mesh at the origin."};
      Key<double> width{*this, "Width", "0.01", positive(),
        "The width of `boundary-layer`."};
      Key<Names> singularities{*this, "Singularities", "", list_of(any_text()),
        "Where the data are rough: a list of `point(p)`, `line(p; direction)`, `jump(p; normal)`, "
        "`kink(p; normal)` and `layer(p; normal; width)`.", Numerals::in_parentheses};
    };

    struct Problem : Section
    {
      using Section::Section;
      Key<std::string> right_hand_side{*this, "Right hand side", "", any_text(),
        "f in -div(a grad u) + c u = f. If empty, it is derived from the function, or is 0."};
      Key<std::string> diffusion{*this, "Diffusion", "1", any_text(),
        "a, a positive formula that may jump, or a number for each region of a mesh file, as in "
        "`steel: 50; air: 1`."};
      Key<std::string> reaction{*this, "Reaction", "0", any_text(),
        "c, a formula that is nowhere negative."};
      Key<Names> dirichlet{*this, "Dirichlet", "all", list_of(any_text()),
        "`all`, `none`, or boundary names and ids. Operators prefer this boundary. The rest takes "
        "Neumann data."};
      Key<std::string> dirichlet_values{*this, "Dirichlet values", "", any_text(),
        "u on the Dirichlet boundary, if the solution is unknown: a formula, or one for each of "
        "some boundaries, as in `left: 1; right: y`. The default is 0."};
      Key<std::string> neumann_values{*this, "Neumann values", "", any_text(),
        "Likewise a du/dn on the rest of the boundary, with b u added where that is Robin's."};
      Key<std::string> dirichlet_operator{*this, "Dirichlet operator", "scott-zhang", one_of({"scott-zhang", "nodal"}),
        "What puts the Dirichlet data into the space: `scott-zhang` or `nodal`."};
      Key<Names> robin{*this, "Robin", "none", list_of(any_text()),
        "The boundaries on which a du/dn + b u is given. `Dirichlet = all` leaves them out."};
      Key<std::string> robin_coefficient{*this, "Robin coefficient", "1", any_text(),
        "b, a formula that is nowhere negative."};
    };

    struct Solver : Section
    {
      using Section::Section;
      Key<double> tolerance{*this, "Tolerance", "1e-12", positive(1.),
        "The factor by which CG reduces the residual."};
      Key<unsigned int> max_iterations{*this, "Maximum iterations", "2000", integer(1, 1'000'000),
        "Beyond this the solve has failed."};
      Key<std::string> preconditioner{*this, "Preconditioner", "auto", one_of({"auto", "amg", "ilu"}),
        "`amg` (multigrid, which needs Trilinos) or `ilu` (deal.II's). `auto` is `amg` if there is Trilinos."};
    };

    struct Operators : Section
    {
      using Section::Section;
      Key<Names> names{*this, "Names", "scott-zhang", sweep_of(operator_name(), /*may_be_empty=*/true),
        "A list, which may be empty. `quasi --list` shows the operators."};
      Key<std::string> axis{*this, "Axis", "", any_text(),
        "Across the layers: `x`, `y`, `z` or a vector. If empty, the last coordinate.", Numerals::everywhere};
      Key<bool> ends_and_sides{*this, "Ends and sides", "false", boolean(),
        "Whether `small-faces` and `long-edges` keep Dirichlet data on ends and sides together, and "
        "`aligned-faces` on small faces too."};
      Key<bool> alternate_columns{*this, "Alternate columns", "false", boolean(),
        "Whether `small-faces` takes the column on the other side of a node on every second plane."};
      Key<bool> prefer_diffusion{*this, "Prefer greatest diffusion", "true", boolean(),
        "Whether `scott-zhang` takes each node's face from a cell with the greatest Problem/Diffusion."};
      Key<std::optional<unsigned int>> clement_degree{*this, "Clement degree", "auto", automatic_or(integer(0, 10)),
        "The total degree of the polynomials of `clement` and `clement-homogeneous`. `auto` is that of the space."};
      Key<std::optional<unsigned int>> inner_degree{*this, "Inner degree", "auto", automatic_or(integer(0, 64)),
        "The degree of `averaged-taylor` and `verfurth`, and the one that `filtered`, `jackson` and "
        "`embedded-projection` keep."};
    };

    struct Errors : Section
    {
      using Section::Section;
      Key<Names> norms{*this, "Norms", "", list_of(any_text()),
        "Norms besides L2 and H1: `L(p)`, `Linf`, `W(1, p)`, `dx`, `dy(p)`, `d(vector; p)`, "
        "`V(l, p, beta)`, `faces(p)`, `energy`.", Numerals::in_parentheses};
      Key<bool> normalize{*this, "Normalize", "false", boolean(),
        "Whether to divide each norm by the p-th root of the domain's volume."};
      Key<Automatic> reference_energy{*this, "Reference energy", "", automatic_or(positive()),
        "If the solution is unknown: its energy a(u, u), which gives the errors in `H1`. A decimal "
        "number counts as rounded to its last digit, and a formula as exact."};
      Key<unsigned int> reference_refinements{*this, "Reference refinements", "0", integer(0, 10),
        "If the solution is unknown: the errors in `L2` and `H1` are those against a solution on "
        "the last mesh of the series, refined so many times more."};
      Key<bool> matching_function{*this, "Matching function", "false", boolean(),
        "Whether to report how well stretched cells suit the function, as the column `matching`."};
    };

    struct Quadrature : Section
    {
      using Section::Section;
      Key<unsigned int> points{*this, "Points", "0", integer(0, 256),
        "Gauss points per direction, for everything: up to 64, or 256 in 1D. 0 adapts the rules to "
        "the function. Any other number gives a plain rule, graded only at declared singularities."};
    };

    struct Output : Section
    {
      using Section::Section;
      Key<std::string> vtu{*this, "VTU", "finest", one_of({"finest", "all", "none"}),
        "For which meshes of each series to write a VTU file: `finest`, `all` or `none`."};
      Key<bool> report{*this, "Report", "true", boolean(),
        "Whether to write `report.html`, the plots and the LaTeX tables."};
    };
  }
  // clang-format on

  /// Everything that a parameter file can say.
  struct Settings
  {
    Settings();
    Settings(const Settings &) = delete;
    Settings &
    operator=(const Settings &) = delete;

    /// The domain that Mesh/Domain names.
    const program::Domain &
    domain() const;

    const program::DomainInfo &
    domain_info() const;

    /// The study that the key Study names.
    const program::Study &
    study() const;

    const program::StudyInfo &
    study_info() const;

    bool
    solves_poisson() const
    {
      return study_info().solves_poisson;
    }

    /// Whether Problem/Diffusion is other than 1. Asking does not count as reading the key.
    bool
    has_diffusion() const
    {
      return problem.diffusion.value_text != problem.diffusion.default_text;
    }

    /// Function/Name, with `auto` resolved.
    std::string
    function_name() const;

    /// Whether the solution is unknown, and Errors/Reference refinements asks for a finer one.
    bool
    has_reference_solution() const
    {
      return solves_poisson() && function_name() == "none" && *errors.reference_refinements > 0;
    }

    /// OperatorData::polynomial_degree for an operator.
    std::optional<unsigned int>
    polynomial_degree(const std::string &method) const;

    std::filesystem::path
    mesh_path() const
    {
      return std::filesystem::path(folder) / *mesh.file;
    }

    /// In the order of the reference.
    KeyList keys;

    /// What the paths in the file are relative to.
    std::string folder;

    /// Whether the parameter file sets no key. `--set` does not count.
    bool is_file_empty = false;

    sections::General general{keys, ""};
    sections::Mesh mesh{keys, "Mesh"};
    sections::Space space{keys, "Space"};
    sections::Function function{keys, "Function"};
    sections::Problem problem{keys, "Problem"};
    sections::Solver solver{keys, "Solver"};
    sections::Operators operators{keys, "Operators"};
    sections::Errors errors{keys, "Errors"};
    sections::Quadrature quadrature{keys, "Quadrature"};
    sections::Output output{keys, "Output"};

  private:
    /// An object for each entry of the registries. They hold their own keys.
    std::vector<std::shared_ptr<const program::Domain>> domains;
    std::vector<std::shared_ptr<const program::Study>> studies;
  };
} // namespace quasi::app
