#pragma once

namespace thalweg {

/// Flow along x.
struct LineState {
  double depth = 0;
  double velocity = 0;
};

/// The exact solution for two uniform states on a flat bed, dry ones too: Toro, Shock-Capturing
/// Methods for Free-Surface Shallow Flows (2001), chapters 5 and 6.
class RiemannSolution {
public:
  RiemannSolution(LineState left, LineState right, double gravity);

  /// `speed` is the distance from the first jump over the time.
  LineState at(double speed) const;

  /// Of the surface that parts the left water from the right.
  double contact_speed() const { return middle_.velocity; }

private:
  /// The left half of the solution; the right half is its mirror image.
  LineState left_wave(LineState outer, LineState middle, double speed) const;

  LineState left_;
  LineState right_;
  LineState middle_;
  double gravity_;
};

}  // namespace thalweg
