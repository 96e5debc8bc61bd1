// Tells whether a checkpoint belongs to a case, and if not, in what they differ.
//
// Each aspect of the case is projected on weights that look random. Unlike a hash, that bears the
// last digits in which two machines' libraries differ, and the parts of a model add up to the
// whole.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "thalweg/simulation.hpp"

namespace thalweg {

struct Projection {
  long double sum = 0;
  long double squares = 0;  ///< Of the values, for the scale of their round-off.

  bool matches(const Projection& other) const;
};

/// By the name that a message gives each aspect. All fingerprints have the same names.
using Fingerprint = std::map<std::string, Projection>;

class Fingerprinter {
public:
  /// A cell's number in the whole model, or `none` if it is another process's to count.
  using OwnNumber = std::function<Index(Index)>;

  explicit Fingerprinter(const Simulation& simulation);

  /// One process's share. Just one of them is given the `whole`. The part must outlive this.
  Fingerprinter(const Simulation* whole, const Model& part, OwnNumber own_number);

  /// Series count up to `time` only, so what is yet to come may change.
  Fingerprint at(double time) const;

private:
  const Model& part_;
  OwnNumber own_number_;
  bool leads_;
  Fingerprint constant_;
};

}  // namespace thalweg
