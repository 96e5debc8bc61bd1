// A mesh file's materials and variables, for regions and fields.
#pragma once

#include "case/entry.hpp"
#include "case/places.hpp"

namespace thalweg {

/// `entry` names one material or several. A node has those of all its cells.
std::vector<bool> in_materials(const Entry& entry, const Places& places);

/// `entry` names the variable. Between nodes and cells it is averaged. NaN where it has a gap.
std::vector<double> mesh_variable(const Entry& entry, const Places& places);

/// Drops the other cells from the mesh and from its data, and then the nodes that no cell uses.
void keep_cells(const std::vector<bool>& kept, Mesh& mesh, MeshData& data);

}  // namespace thalweg
