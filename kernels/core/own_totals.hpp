// Sums for the balance. They leave ghosts out, so that over all processes each thing counts once.
#pragma once

#include "core/ordered_sum.hpp"
#include "storage/active_blocks.hpp"

namespace thalweg::kernels {

template <class Term>
struct UnlessGhost {
  Term term;
  Buffer<Role> roles;
  Index span;  ///< The items that share a role.

  THALWEG_INLINE double operator()(Index item) const {
    return !roles.empty() && roles[item / span] == Role::ghost ? 0 : term(item);
  }
};

struct OwnTotals {
  const OrderedSum& sum;
  BlockList units;
  Buffer<Role> face_roles;

  template <class Term>
  double of_cells(Index places, const Term& term) const {
    return sum(places, UnlessGhost<Term>{term, units.roles, units.blocks_per_unit * block_size});
  }

  double of_cells(const Buffer<double>& terms) const {
    return of_cells(static_cast<Index>(terms.size()), OrderedSum::Stored{terms});
  }

  double of_port_faces(const Buffer<double>& terms) const {
    return sum(static_cast<Index>(terms.size()),
               UnlessGhost<OrderedSum::Stored>{{terms}, face_roles, 1});
  }
};

}  // namespace thalweg::kernels
