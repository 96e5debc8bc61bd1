// METIS divides the blocks in which the engine works. A rank's ghosts are whole blocks too, so each
// pack of cells or faces that matters to it has the lanes that it would have in one process.
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "mesh/geometry.hpp"
#include "ranks/division.hpp"

namespace thalweg {
namespace {

/// With local steps a cell's work goes with the inverse of its size.
std::vector<int> block_weights(const Mesh& mesh, const std::vector<Index>& block_of, Index blocks,
                               bool local_steps) {
  std::vector<double> work(blocks);
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    work[block_of[cell]] += local_steps ? 1 / std::sqrt(mesh.area(cell)) : 1;
  }
  const double mean = std::accumulate(work.begin(), work.end(), 0.0) / blocks;
  std::vector<int> weights(blocks);
  std::transform(work.begin(), work.end(), weights.begin(),
                 [&](double one) { return static_cast<int>(std::ceil(32 * one / mean)); });
  return weights;
}

std::vector<int> block_owners(const Mesh& mesh, const std::vector<Index>& order,
                              const std::vector<Index>& block_of, bool local_steps, Ranks& ranks) {
  const Index blocks = block_of[order.back()] + 1;
  std::vector<int> owners(blocks);
  if (blocks < 4 * ranks.count()) {
    // Too few for METIS.
    for (Index block = 0; block < blocks; ++block) {
      owners[block] = static_cast<int>(std::int64_t{block} * ranks.count() / blocks);
    }
  } else if (ranks.leads()) {
    Graph graph{block_weights(mesh, block_of, blocks, local_steps), {0}, {}, {}};
    for (Index block = 0; block < blocks; ++block) {
      std::map<Index, int> faces;
      for (Index place = block * block_size;
           place < std::min((block + 1) * block_size, mesh.cell_count()); ++place) {
        for (int side = 0; side < mesh.corner_count(order[place]); ++side) {
          if (const Index other = mesh.across({order[place], side}).cell;
              other != none && block_of[other] != block) {
            ++faces[block_of[other]];
          }
        }
      }
      for (const auto& [other, count] : faces) {
        graph.neighbours.push_back(other);
        graph.edge_weights.push_back(count);
      }
      graph.starts.push_back(static_cast<int>(graph.neighbours.size()));
    }
    owners = ranks.network().partition(graph, ranks.count());
  }
  ranks.broadcast(owners.data(), owners.size() * sizeof(int));
  return owners;
}

/// Adds the blocks that come within `rings` of those chosen. A ring is all the cells that share a
/// node with the last.
void add_rings(const Mesh& mesh, const std::vector<Index>& block_of, int rings,
               std::vector<bool>& blocks) {
  std::vector<bool> cells(mesh.cells.size());
  std::vector<bool> nodes(mesh.nodes.size());
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    cells[cell] = blocks[block_of[cell]];
  }
  for (int ring = 0; ring < rings; ++ring) {
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
      for (int corner = 0; corner < 4 && cells[cell]; ++corner) {
        nodes[mesh.node(cell, corner)] = true;
      }
    }
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
      for (int corner = 0; corner < 4 && !cells[cell]; ++corner) {
        if (nodes[mesh.node(cell, corner)]) {
          cells[cell] = true;
          blocks[block_of[cell]] = true;
        }
      }
    }
  }
}

Mesh mesh_of(const Mesh& whole, const Numbering& cells) {
  Mesh part{whole.origin, whole.nodes, whole.bed, {}, {}, {}};
  for (const Numbering::Span& span : cells.spans()) {
    for (Index cell = span.whole; cell < span.whole + span.count; ++cell) {
      part.cells.push_back(whole.cells[cell]);
      for (int side = 0; Index & code : part.facing.emplace_back()) {
        const Side facing = whole.across({cell, side++});
        const Index other = facing.cell == none ? none : cells.local(facing.cell);
        code = other == none ? none : 4 * other + facing.number;
      }
    }
  }
  drop_unused_nodes(part);
  part.nodes.shrink_to_fit();
  part.bed.shrink_to_fit();
  return part;
}

}  // namespace

Mesh divide_mesh(const Model& whole, const std::vector<Index>& order, bool local_steps,
                 Ranks& ranks, Numbering& cells) {
  const Mesh& mesh = whole.mesh;
  std::vector<Index> block_of(order.size());
  for (Index place = 0; place < mesh.cell_count(); ++place) {
    block_of[order[place]] = place / block_size;
  }
  const std::vector<int> owners = block_owners(mesh, order, block_of, local_steps, ranks);
  std::vector<bool> wanted(owners.size());
  std::transform(owners.begin(), owners.end(), wanted.begin(),
                 [&](int owner) { return owner == ranks.rank(); });
  if (std::count(wanted.begin(), wanted.end(), true) == 0) {
    wanted[0] = true;
  } else {
    // A cell's update needs its neighbours' overdrafts, and so the offers of the second ring.
    add_rings(mesh, block_of, whole.scalars.empty() ? 2 : 3, wanted);
    const auto offers = [&](Side side) -> bool { return wanted[block_of[side.cell]]; };
    for (const Side side : sides_sharing_discharge(whole, offers)) {
      wanted[block_of[side.cell]] = true;
    }
    // Those blocks' faces have a cell in the next ring. Its slopes need one more ring, WBAP's two,
    // and so does its timetable.
    add_rings(mesh, block_of, local_steps || whole.scheme.limiter == Limiter::wbap ? 3 : 2, wanted);
  }
  cells.whole_size = mesh.cell_count();
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    if (wanted[block_of[cell]]) {
      cells.add(cell, 1, owners[block_of[cell]]);
    }
  }
  return mesh_of(mesh, cells);
}

}  // namespace thalweg
