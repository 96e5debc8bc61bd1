// A surveyed section as subsections, whose conveyances are summed. Host code.
#pragma once

#include <vector>

#include "thalweg/model.hpp"

namespace thalweg::kernels {

/// Subsections are parted by vertical lines that have no friction.
class Subsections {
public:
  /// What water of some depth has.
  struct Sample {
    double width;       ///< m
    double area;        ///< m2
    double conveyance;  ///< The sum of A R^power, each over its n if the section has any.
    double alpha;
    double beta;
  };

  /// `coefficient` is that of friction near the section, for one that has none of its own.
  Subsections(const Model& model, const CrossSection& section, double coefficient);

  /// Those of the vertices above the thalweg, rising from 0.
  const std::vector<double>& depths() const { return depths_; }

  /// Of the hydraulic radius in the friction law.
  double power() const { return model_.friction.law == FrictionLaw::drag ? 0.5 : 2.0 / 3; }

  Sample at(double depth) const;

private:
  /// Its `elevation` is above the thalweg, and `bank` marks every division.
  using Vertex = CrossSection::Vertex;

  void give_walls_to_their_feet();
  void divide_at_banks();
  bool divide_between(double peak, double trough);

  const Model& model_;
  std::vector<Vertex> vertices_;
  std::vector<double> depths_;
  double coefficient_;
};

}  // namespace thalweg::kernels
