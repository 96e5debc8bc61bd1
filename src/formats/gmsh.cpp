// Gmsh's MSH 2.2 and 4.1, as text or binary. Physical curves name edges, and surfaces materials.
#include <fmt/format.h>

#include <map>

#include "formats/mesh_file.hpp"
#include "formats/node_numbers.hpp"
#include "formats/scanner.hpp"
#include "formats/text.hpp"

namespace thalweg {
namespace {

struct ElementType {
  int corners;  ///< They come first; the further nodes of a curved element are passed over.
  int nodes;
};

const std::map<std::int64_t, ElementType>& element_types() {
  static const std::map<std::int64_t, ElementType> types{
      {15, {1, 1}},  {1, {2, 2}},   {8, {2, 3}},   {26, {2, 4}},  {27, {2, 5}},
      {28, {2, 6}},  {2, {3, 3}},   {9, {3, 6}},   {20, {3, 9}},  {21, {3, 10}},
      {22, {3, 12}}, {23, {3, 15}}, {24, {3, 15}}, {25, {3, 21}}, {3, {4, 4}},
      {16, {4, 8}},  {10, {4, 9}},  {36, {4, 16}}, {37, {4, 25}}, {38, {4, 36}}};
  return types;
}

class GmshReader {
public:
  GmshReader(const std::filesystem::path& file, std::string content)
      : in_(file, std::move(content)) {}

  MeshFile read() {
    if (const std::string_view first = in_.word(); first != "$MeshFormat") {
      in_.fail("this is not a Gmsh mesh: expected $MeshFormat, found " + excerpt(first));
    }
    read_format();
    for (std::string_view word = in_.word(); !word.empty(); word = in_.word()) {
      if (!word.starts_with('$')) {
        in_.fail("expected a section such as $Nodes, found " + excerpt(word));
      }
      in_.rest_of_line();
      read_section(std::string(word.substr(1)));
    }
    MeshData data;
    name_groups(1, edges_of_group_, mesh_.named_edges);
    name_groups(2, cells_of_group_, data.materials);
    return {std::move(mesh_), std::move(data)};
  }

private:
  template <class Items>
  void name_groups(int dimension, const std::map<std::uint64_t, Items>& groups,
                   std::map<std::string, Items>& named) const {
    for (const auto& [tag, items] : groups) {
      const auto name = group_names_.find({dimension, tag});
      Items& all = named[name != group_names_.end() ? name->second : std::to_string(tag)];
      all.insert(all.end(), items.begin(), items.end());
    }
  }

  std::int64_t integer() { return binary_ ? in_.binary<std::int32_t>() : in_.integer(); }
  double real() { return binary_ ? in_.binary<double>() : in_.real(); }

  /// Version 4 writes counts and node and element tags as size_t.
  std::int64_t size() {
    return binary_ && version_ == 4 && size_bytes_ == 8 ? in_.binary<std::int64_t>() : integer();
  }

  std::size_t count(const char* what) {
    if (version_ == 4) {
      return in_.plausible(size(), 2, what);
    }
    const std::size_t number = in_.plausible(in_.integer(), 2, what);
    in_.rest_of_line();
    return number;
  }

  void close(const std::string& section) {
    if (const std::string_view word = in_.word(); word != "$End" + section) {
      in_.fail(fmt::format("expected $End{}, found {}", section, excerpt(word)));
    }
  }

  void read_format() {
    const double version = in_.real();
    if (version != 4.1 && (version < 2 || version >= 3)) {
      in_.fail(fmt::format("MSH version {} cannot be read; save the mesh as 2.2 or 4.1", version));
    }
    version_ = static_cast<int>(version);
    binary_ = in_.integer() != 0;
    size_bytes_ = in_.integer();
    if (binary_) {
      in_.rest_of_line();
      in_.swapped = in_.binary<std::int32_t>() != 1;
      in_.has_lines = false;
    }
    close("MeshFormat");
  }

  void read_section(const std::string& section) {
    if (section == "PhysicalNames") {
      read_names();
    } else if (section == "Entities") {
      read_entities();
    } else if (section == "Nodes") {
      version_ == 4 ? read_node_blocks() : read_node_list();
    } else if (section == "Elements") {
      version_ == 4 ? read_element_blocks() : read_element_list();
    } else {
      in_.skip_past("$End" + section);
      return;
    }
    close(section);
  }

  void read_names() {
    for (std::size_t left = in_.plausible(in_.integer(), 4, "names"); left > 0; --left) {
      const std::int64_t dimension = in_.integer();
      const std::int64_t tag = in_.integer();
      std::string name(in_.rest_of_line());
      std::erase(name, '"');
      group_names_[{dimension, tag}] = name;
    }
  }

  std::vector<std::int64_t> tag_list() {
    std::vector<std::int64_t> tags(count("tags"));
    std::generate(tags.begin(), tags.end(), [&] { return integer(); });
    return tags;
  }

  void read_entities() {
    std::array<std::size_t, 4> counts{};
    std::generate(counts.begin(), counts.end(), [&] { return count("entities"); });
    for (int dimension = 0; dimension < 4; ++dimension) {
      for (std::size_t left = counts[dimension]; left > 0; --left) {
        const std::int64_t tag = integer();
        for (int bound = 0; bound < (dimension == 0 ? 3 : 6); ++bound) {
          binary_ ? in_.bytes(sizeof(double)) : in_.word();  // An empty entity's may be infinite.
        }
        groups_of_entity_[{dimension, tag}] = tag_list();
        if (dimension > 0) {
          tag_list();
        }
      }
    }
  }

  void read_position() {
    const double x = real();
    mesh_.nodes.push_back({x, real()});
    mesh_.bed.push_back(real());
  }

  void read_node_list() {
    for (std::size_t left = count("nodes"); left > 0; --left) {
      nodes_.add(integer());
      read_position();
    }
  }

  /// A version 4 section opens with its blocks, its items and their least and greatest tag.
  std::size_t read_block_count(const char* what) {
    const std::size_t blocks = count("blocks");
    count(what);
    size();
    size();
    return blocks;
  }

  void read_node_blocks() {
    for (std::size_t blocks = read_block_count("nodes"); blocks > 0; --blocks) {
      const std::int64_t dimension = integer();
      integer();
      const std::int64_t parameters = integer() != 0 ? dimension : 0;
      const std::size_t nodes = count("nodes");
      for (std::size_t node = 0; node < nodes; ++node) {
        nodes_.add(size());
      }
      for (std::size_t node = 0; node < nodes; ++node) {
        read_position();
        for (std::int64_t parameter = 0; parameter < parameters; ++parameter) {
          real();
        }
      }
    }
  }

  ElementType read_type() {
    const std::int64_t code = integer();
    const auto found = element_types().find(code);
    if (found == element_types().end()) {
      in_.fail(
          fmt::format("elements of type {} cannot be used; mesh the surface in 2D, with "
                      "triangles or quadrilaterals",
                      code));
    }
    return found->second;
  }

  void read_element(ElementType type, const std::vector<std::int64_t>& groups) {
    std::array<Index, 4> nodes{none, none, none, none};
    for (int node = 0; node < type.nodes; ++node) {
      const std::int64_t tag = size();
      if (node < type.corners) {
        nodes[node] = nodes_(tag);
      }
    }
    // Version 2 repeats an element for each physical group that it is in.
    if (type.corners > 2 && (version_ == 4 || mesh_.cells.empty() || mesh_.cells.back() != nodes)) {
      mesh_.cells.push_back(nodes);
    }
    for (const std::int64_t group : groups) {
      // The sign of a group's tag gives only its direction.
      const std::uint64_t tag = group < 0 ? -(group + 1) + 1ULL : group;
      if (type.corners == 2) {
        edges_of_group_[tag].push_back({nodes[0], nodes[1]});
      } else if (type.corners > 2) {
        cells_of_group_[tag].push_back(mesh_.cell_count() - 1);
      }
    }
  }

  /// A binary file gives the type and the number of tags once for a run of elements.
  void read_element_list() {
    ElementType type{};
    std::int64_t run = 0;
    std::int64_t tags = 0;
    std::vector<std::int64_t> groups;
    for (std::size_t left = count("elements"); left > 0; --left, --run) {
      if (binary_ && run <= 0) {
        type = read_type();
        run = integer();
        tags = integer();
      }
      integer();
      if (!binary_) {
        type = read_type();
        tags = integer();
      }
      groups.clear();
      for (std::int64_t tag = 0; tag < tags; ++tag) {
        if (const std::int64_t value = integer(); tag == 0 && value != 0) {
          groups.push_back(value);
        }
      }
      read_element(type, groups);
    }
  }

  void read_element_blocks() {
    for (std::size_t blocks = read_block_count("elements"); blocks > 0; --blocks) {
      const std::int64_t dimension = integer();
      const std::int64_t entity = integer();
      const ElementType type = read_type();
      const std::vector<std::int64_t>& groups = groups_of_entity_[{dimension, entity}];
      for (std::size_t left = count("elements"); left > 0; --left) {
        size();
        read_element(type, groups);
      }
    }
  }

  Scanner in_;
  Mesh mesh_;
  int version_ = 0;
  bool binary_ = false;
  std::int64_t size_bytes_ = 8;
  NodeNumbers<Scanner> nodes_{in_};
  // The keys of these two are the dimension and the tag.
  std::map<std::pair<std::int64_t, std::uint64_t>, std::string> group_names_;
  std::map<std::pair<std::int64_t, std::int64_t>, std::vector<std::int64_t>> groups_of_entity_;
  std::map<std::uint64_t, std::vector<Index>> cells_of_group_;
  std::map<std::uint64_t, std::vector<std::array<Index, 2>>> edges_of_group_;
};

}  // namespace

MeshFile read_gmsh(const std::filesystem::path& file) {
  std::string bytes = read_bytes(file);
  // A binary file has zero bytes too, but unlike UTF-16 not within its first word.
  const bool binary = bytes.starts_with("$MeshFormat") && bytes.find('\0') < 64;
  return GmshReader(file, binary ? std::move(bytes) : decode_text(std::move(bytes), file)).read();
}

}  // namespace thalweg
