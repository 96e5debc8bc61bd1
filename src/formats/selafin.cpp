// TELEMAC's Selafin: Fortran records, in either byte order and either precision.
#include <fmt/format.h>

#include "formats/mesh_file.hpp"
#include "formats/scanner.hpp"
#include "formats/text.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

class Records {
public:
  Records(const std::filesystem::path& file, std::string bytes) : in_(file, std::move(bytes)) {
    constexpr std::int32_t title_length = 80;
    in_.has_lines = false;
    const auto first = in_.binary<std::uint32_t>();
    in_.swapped = first != title_length;
    if (first != title_length && first != std::uint32_t{title_length} << 24U) {
      in_.fail("this is not a Selafin file: it does not start with a title of 80 bytes");
    }
    in_.bytes(title_length);
    close(title_length);
  }

  std::string text() {
    const std::size_t length = open();
    std::string content(in_.bytes(length));
    close(length);
    return content;
  }

  std::vector<std::int32_t> integers(std::size_t count, const char* what) {
    const std::size_t length = open();
    require(length == 4 * count, length, count, what);
    std::vector<std::int32_t> values(count);
    std::generate(values.begin(), values.end(), [&] { return in_.binary<std::int32_t>(); });
    close(length);
    return values;
  }

  /// The record's length tells the precision; the tag in the title is often wrong.
  std::vector<double> reals(std::size_t count, const char* what) {
    const std::size_t length = open();
    require(length == 4 * count || length == 8 * count, length, count, what);
    std::vector<double> values(count);
    std::generate(values.begin(), values.end(), [&] {
      return length == 8 * count ? in_.binary<double>() : static_cast<double>(in_.binary<float>());
    });
    close(length);
    return values;
  }

  const Scanner& scanner() const { return in_; }

private:
  std::size_t open() { return in_.plausible(in_.binary<std::int32_t>(), 1, "bytes in a record"); }

  void close(std::size_t length) {
    if (in_.binary<std::uint32_t>() != length) {
      in_.fail("the lengths at the two ends of a record differ");
    }
  }

  void require(bool fits, std::size_t length, std::size_t count, const char* what) const {
    if (!fits) {
      in_.fail(fmt::format("a record of {} bytes cannot hold {} {}", length, count, what));
    }
  }

  Scanner in_;
};

std::vector<std::string> read_variable_names(Records& records) {
  const auto counts = records.integers(2, "counts of variables");
  std::vector<std::string> names(
      records.scanner().plausible(std::int64_t{counts[0]} + counts[1], 40, "variables"));
  for (std::string& name : names) {
    name = trim(records.text().substr(0, 16));
  }
  return names;
}

/// Those of the first time. A file that ends after its bed will do.
void read_variables(Records& records, const std::vector<std::string>& names, MeshFile& whole) {
  constexpr std::size_t shortest_record = 12;
  const std::size_t nodes = whole.mesh.nodes.size();
  const auto bed = std::find_if(names.begin(), names.end(), [](const std::string& name) {
    return lower_case(name) == "bottom" || lower_case(name) == "fond";
  });
  if (records.scanner().remaining() < shortest_record) {
    return;
  }
  try {
    records.reals(1, "time");
    for (auto name = names.begin(); name != names.end(); ++name) {
      std::vector<double> values = records.reals(nodes, "values");
      if (name == bed) {
        whole.mesh.bed = values;
      }
      whole.data.variables[*name] = {true, std::move(values)};
    }
  } catch (const InputError&) {
    if (bed != names.end() && whole.mesh.bed.empty()) {
      throw;
    }
  }
}

}  // namespace

MeshFile read_selafin(const std::filesystem::path& file) {
  Records records(file, read_bytes(file));
  const Scanner& in = records.scanner();
  const std::vector<std::string> names = read_variable_names(records);
  const auto parameters = records.integers(10, "parameters");
  if (parameters[9] == 1) {
    records.integers(6, "parts of a date");
  }
  const auto sizes = records.integers(4, "sizes");
  const int corners = sizes[2];
  if (corners != 3 && corners != 4) {
    in.fail(fmt::format("the elements have {} nodes; only 2D meshes can be used", corners));
  }
  const std::size_t cells = in.plausible(sizes[0], 12, "elements");
  const std::size_t nodes = in.plausible(sizes[1], 12, "nodes");

  MeshFile whole;
  Mesh& mesh = whole.mesh;
  mesh.origin = {static_cast<double>(parameters[2]), static_cast<double>(parameters[3])};
  const auto numbers = records.integers(cells * corners, "node numbers");
  mesh.cells.assign(cells, {none, none, none, none});
  for (std::size_t entry = 0; entry < numbers.size(); ++entry) {
    if (numbers[entry] < 1 || numbers[entry] > sizes[1]) {
      in.fail(fmt::format("element {} uses node {}, but there are {} nodes", entry / corners + 1,
                          numbers[entry], nodes));
    }
    mesh.cells[entry / corners][entry % corners] = numbers[entry] - 1;
  }
  records.integers(nodes, "boundary numbers");
  const auto x = records.reals(nodes, "x coordinates");
  const auto y = records.reals(nodes, "y coordinates");
  for (std::size_t node = 0; node < nodes; ++node) {
    mesh.nodes.push_back({x[node], y[node]});
  }
  read_variables(records, names, whole);
  return whole;
}

}  // namespace thalweg
