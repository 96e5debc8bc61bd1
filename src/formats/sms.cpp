// The 2DM files of SMS: a card to a line, in any order. Node strings become named edges.
#include "formats/line_reader.hpp"
#include "formats/mesh_file.hpp"
#include "formats/node_numbers.hpp"
#include "formats/text.hpp"

namespace thalweg {
namespace {

class SmsReader {
public:
  explicit SmsReader(const std::filesystem::path& file) : in_(file, "#") {}

  MeshFile read() {
    in_.expect("MESH2D");
    if (card() != "mesh2d") {
      in_.fail("this is not an SMS mesh: expected MESH2D, found " + excerpt(in_.word(0)));
    }
    while (in_.next()) {
      if (card() == "nd") {
        nodes_.add(in_.integer(1));
        file_.mesh.nodes.push_back({in_.real(2), in_.real(3)});
        file_.mesh.bed.push_back(in_.real(4));
      }
    }
    for (in_.rewind(); in_.next();) {
      read_card(card());
    }
    if (!string_.empty()) {
      in_.fail("the file ends within a node string, whose last node must be negative");
    }
    auto& materials = file_.data.materials;
    for (const auto& [number, name] : material_names_) {
      if (name != number && materials.contains(number)) {
        materials[name].insert(materials[name].end(), materials[number].begin(),
                               materials[number].end());
      }
    }
    return std::move(file_);
  }

private:
  std::string card() const { return lower_case(in_.word(0)); }

  void read_card(const std::string& name) {
    if (name == "e3t" || name == "e4q") {
      read_element(name[1] - '0', 1, name[1] - '0');
    } else if (name == "e6t" || name == "e8q" || name == "e9q") {
      read_element(name == "e6t" ? 3 : 4, 2, name[1] - '0');
    } else if (name == "ns") {
      read_node_string();
    } else if (name == "mat" && in_.words() > 2 && in_.word(2).starts_with('"')) {
      material_names_[std::to_string(in_.integer(1))] = in_.name(2);
    } else if (name.size() > 2 && name[0] == 'e' && name[1] >= '0' && name[1] <= '9' &&
               name.back() != 'l') {
      in_.fail("elements of the kind " + excerpt(in_.word(0)) +
               " cannot be used; cells have three or four sides");
    }
  }

  /// A second-order element has a node between each two corners.
  void read_element(int corners, std::size_t stride, std::size_t nodes) {
    in_.word(1 + nodes);
    auto& cell = file_.mesh.cells.emplace_back(std::array{none, none, none, none});
    for (int corner = 0; corner < corners; ++corner) {
      cell[corner] = nodes_(in_.integer(2 + stride * corner));
      if (stride == 2) {
        is_midside_.resize(file_.mesh.nodes.size());
        is_midside_[nodes_(in_.integer(3 + stride * corner))] = true;
      }
    }
    if (in_.words() > 2 + nodes) {
      file_.data.materials[std::to_string(in_.integer(2 + nodes))].push_back(
          file_.mesh.cell_count() - 1);
    }
  }

  /// A string may take several cards. After its last node may come its number, its name, or both.
  void read_node_string() {
    for (std::size_t word = 1; word < in_.words(); ++word) {
      const std::int64_t number = in_.integer(word);
      const Index node = nodes_(std::abs(number), "a node string");
      if (is_midside_.empty() || !is_midside_[node]) {
        string_.push_back(node);
      }
      if (number < 0) {
        ++strings_;
        const bool numbered = word + 1 < in_.words() && parse_number(in_.word(word + 1));
        name_string(numbered ? std::string(in_.word(++word)) : std::to_string(strings_));
        if (word + 1 < in_.words()) {
          name_string(in_.name(word + 1));
        }
        string_.clear();
        return;
      }
    }
  }

  void name_string(const std::string& name) { name_edges_along(string_, name, file_.mesh); }

  LineReader in_;
  NodeNumbers<LineReader> nodes_{in_};
  MeshFile file_;
  std::vector<bool> is_midside_;
  std::vector<Index> string_;
  int strings_ = 0;
  std::map<std::string, std::string> material_names_;
};

}  // namespace

MeshFile read_sms(const std::filesystem::path& file) { return SmsReader(file).read(); }

}  // namespace thalweg
