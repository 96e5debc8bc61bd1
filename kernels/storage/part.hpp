// What a domain knows of the other processes. Shared with src/, so without Kokkos or MPI.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "thalweg/mesh.hpp"

namespace thalweg {

/// A mesh is shared out by blocks of so many cells, which follow one another along its curve.
inline constexpr int block_size = 64;

/// A raster is shared out by tiles. They start a cell before it if any of its boundaries is open.
inline constexpr int widest_tile = 64;
inline constexpr int tallest_tile = 32;

/// Unit vectors, by the cell and the number of a side.
using SideNormals = std::map<std::pair<Index, int>, Point>;

struct Message {
  int rank;  ///< At its other end.
  void* data;
  std::size_t bytes;
};

/// All processes must make the same calls, in the same order.
class Peers {
public:
  virtual ~Peers() = default;

  virtual int rank() const = 0;
  virtual int rank_on_machine() const = 0;

  /// Of the values that all give.
  virtual double largest(double value) = 0;

  /// Whether a message may lie in the memory of that back end's device.
  virtual bool reaches(const std::string& backend) const = 0;

  virtual void start_exchange(const std::vector<Message>& outgoing,
                              const std::vector<Message>& incoming) = 0;
  virtual void finish_exchange() = 0;
};

/// How a process's model lies in the whole one. Beside its own cells it has ghosts: copies of
/// others' cells, as many as it needs to take its own through a step.
struct Part {
  struct Neighbour {
    int rank = 0;
    std::vector<Index> sent;  ///< Cells, in the order in which the neighbour receives them.
    std::vector<Index> received;
  };

  Peers* peers = nullptr;    ///< Null if the model is the whole.
  std::vector<bool> ghosts;  ///< Per cell, or empty. No block or tile has cells of both kinds.
  std::vector<Neighbour> neighbours;
  std::vector<double> inflow_areas;  ///< In the whole model, m2.
  SideNormals staircase_normals;     ///< Of the lines that the whole model's open sides stand for.
  std::function<Index(Index)> whole_number = [](Index cell) { return cell; };

  bool owns(Index cell) const { return ghosts.empty() || !ghosts[cell]; }
  double largest(double value) const { return peers != nullptr ? peers->largest(value) : value; }
  double least(double value) const { return -largest(-value); }
};

}  // namespace thalweg
