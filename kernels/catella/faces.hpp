// Per face, in the predictor and again in the corrector: its discharge, and its loads on the cells.
#pragma once

#include "boundary/outlets.hpp"
#include "catella/assignment.hpp"
#include "common/flat_engine.hpp"

namespace thalweg::kernels::catella {

struct FaceResult {
  Loads loads;
  double of_left;   ///< The discharge is this share of the left cell's,
  double of_right;  ///< this share of the right cell's,
  double given;     ///< and this, at an end of the channel, m3/s.
  double rate;      ///< The inverse of the stable step, 1/s.
  double fastest;   ///< The speed that its waves could give to water, m/s.

  THALWEG_INLINE FaceResult mirrored() const {
    return {loads.mirrored(), of_right, of_left, -given, rate, fastest};
  }
};

/// The open face at each end of the channel; `none` for a wall.
struct Ends {
  Index upstream = none;
  Index downstream = none;
};

struct Reaches {
  Sections sections;
  Buffer<Stream> streams;

  THALWEG_INLINE Index count() const { return static_cast<Index>(streams.size()); }
  THALWEG_INLINE Post post(Index cell) const {
    return {streams[cell], sections.cells[cell].bed, sections.cells[cell].length / 2};
  }

  /// `post` is the cell at an end, mirrored if need be so that its discharge is outwards.
  THALWEG_INLINE Opening opening(const Post& post) const {
    const Stream& stream = post.stream;
    const double loss =
        post.reach * stream.discharge * abs(stream.discharge) * square(stream.slowness);
    return {stream.water.area,
            stream.water.width,
            post.bed + stream.water.depth - clamp(loss, -stream.water.depth, stream.water.depth),
            stream.velocity(),
            stream.water.resistance,
            sections.gravity};
  }
};

struct DescribeEnds {
  static constexpr const char* label = "thalweg::catella::describe_ends";
  Reaches reaches;
  OpenFaces open;

  THALWEG_INLINE void operator()(Index number) const {
    const Post post = reaches.post(open.faces[number].cell);
    open.insides[number] =
        reaches.opening(open.faces[number].shape.normal.x > 0 ? post : post.mirrored()).inside();
  }
};

struct AssignFaces {
  static constexpr const char* label = "thalweg::catella::assign_faces";
  Reaches reaches;
  OpenFaces open;
  Ends ends;
  Buffer<FaceResult> results;

  THALWEG_FLATTENED void operator()(Index face) const {
    const Station station = reaches.sections.faces[face];
    if (face > 0 && face < reaches.count()) {
      results[face] = between(station, reaches.post(face - 1), reaches.post(face));
      return;
    }
    const Post post = face == 0 ? reaches.post(0).mirrored() : reaches.post(face - 1);
    const FaceResult result = at_end(station, post, face == 0 ? ends.upstream : ends.downstream);
    results[face] = face == 0 ? result.mirrored() : result;
  }

  THALWEG_INLINE double gravity() const { return reaches.sections.gravity; }

  /// A cell has its level's gradient from the face that it flows to. Where that face has a
  /// discharge of its own, a wave brings the cell's to it.
  THALWEG_INLINE Load against(const Stream& stream, double passing) const {
    const double arriving = positive_part(stream.discharge);
    const double wave = 0.5 * stream.celerity(gravity()) + positive_part(stream.velocity());
    return {stream.momentum_flux(min(arriving, passing)) + wave * (arriving - passing), 0};
  }

  static THALWEG_INLINE bool spills(const Post& from, const Station& face, const Post& to) {
    return from.stream.water.depth - positive_part(max(face.bed, to.bed) - from.bed) >
           dry_depth<double>();
  }

  THALWEG_INLINE FaceResult between(const Station& face, const Post& left,
                                    const Post& right) const {
    const bool from_left = spills(left, face, right);
    const bool from_right = spills(right, face, left);
    FaceResult result{};
    set_speeds(left, right, from_left && from_right, result);
    if (!from_left && !from_right) {
      result.loads = {against(left.stream, 0), against(right.mirrored().stream, 0)};
      return result;
    }
    const double sum = left.stream.discharge + right.stream.discharge;
    const double size = abs(left.stream.discharge) + abs(right.stream.discharge);
    const double lean = from_left && from_right ? sum / max(size, 1e-100) : (from_left ? 1 : -1);
    for (int side = 0; side < 2; ++side) {
      const double weight = (1 + (side == 0 ? lean : -lean)) / 2;
      if (weight > 0) {
        const Post up = side == 0 ? left : right.mirrored();
        const Post down = side == 0 ? right : left.mirrored();
        Loads loads = Assignment(reaches.sections, face, up, down).loads();
        const bool one_way = !(from_left && from_right);
        loads.right.thrust += one_way ? against(down.mirrored().stream, 0).thrust : 0;
        result.loads.add(weight, side == 0 ? loads : loads.mirrored());
        (side == 0 ? result.of_left : result.of_right) =
            one_way && up.stream.discharge < 0 ? 0 : weight;
      }
    }
    return result;
  }

  /// Eq. 17, face by face, and for cells of unlike widths and lengths.
  THALWEG_INLINE void set_speeds(const Post& left, const Post& right, bool joined,
                                 FaceResult& result) const {
    const Wetted& a = left.stream.water;
    const Wetted& b = right.stream.water;
    const double shortest = 2 * min(left.reach, right.reach);
    const double speed =
        max(a.beta * abs(left.stream.velocity()), b.beta * abs(right.stream.velocity()));
    double celerity = sqrt(gravity() * max(a.mean_depth(), b.mean_depth()));
    result.fastest = speed + 2 * celerity;
    if (joined) {
      const double yield =
          (1 / (a.width * left.reach) + 1 / (b.width * right.reach)) * shortest / 4;
      celerity = max(celerity, sqrt(gravity() * yield *
                                    Assignment::coupling_area(a, b, (a.area + b.area) / 2)));
    }
    result.rate = (speed + celerity) / shortest;
  }

  THALWEG_APART FaceResult at_end(const Station& face, const Post& post, Index number) const {
    FaceResult result{};
    set_speeds(post, post, false, result);
    result.given = number == none ? 0 : outflow(face, post, number);
    result.loads.left = against(post.stream, positive_part(result.given));
    if (result.given < 0) {
      const bool may_shoot =
          open.boundaries[open.faces[number].boundary].type == BoundaryType::discharge;
      const double depth = may_shoot ? open.demands[open.faces[number].boundary].depth : 0;
      admit(face, post.mirrored(), -result.given, depth, result);
    }
    return result;
  }

  THALWEG_INLINE double outflow(const Station& face, const Post& post, Index number) const {
    const OpenFace& side = open.faces[number];
    const OpenBoundary& boundary = open.boundaries[side.boundary];
    const Demand demand = open.demands[side.boundary];
    if (boundary.type == BoundaryType::discharge) {
      return -demand.inflow_through(side);
    }
    const Stream& stream = post.stream;
    const double fast = stream.dry() ? 0 : stream.supercritical(stream.discharge, gravity());
    if (boundary.type == BoundaryType::level) {
      return under_level(face, post, demand.value, fast);
    }
    Opening opening = reaches.opening(post);
    opening.level =
        boundary.type == BoundaryType::rating ? opening.level : post.bed + stream.water.depth;
    const double released =
        stream.dry() ? 0 : release_through(side, boundary, demand, opening).discharge;
    return fast * stream.discharge + (1 - fast) * released;
  }

  /// The cell's discharge, and a wave from the forces between it and the level outside.
  THALWEG_INLINE double under_level(const Station& face, const Post& post, double level,
                                    double fast) const {
    const Stream& stream = post.stream;
    const double flow = stream.discharge;
    if (max(level, post.bed + stream.water.depth) <=
        max(face.bed, post.bed) + dry_depth<double>()) {
      return 0;
    }
    const Post outside{
        {reaches.sections.at_depth(face, positive_part(level - face.bed)), flow, gravity()},
        face.bed,
        0};
    const Span span(post, outside, gravity());
    const double drag = span.bulk * square(stream.slowness);
    const double force = span.pressure + drag * flow * abs(flow);
    const double inner = stream.celerity(gravity());
    const double outer = outside.stream.celerity(gravity());
    const double wave = max(inner, outer) + abs(stream.velocity()) + 2 * drag * abs(flow);
    const double slow =
        clamp(flow - force / wave, -outside.stream.water.area * outer, stream.water.area * inner);
    const double jump =
        outside.stream.supercritical(flow, gravity()) > 0
            ? 0
            : force + outside.stream.momentum_flux(flow) - stream.momentum_flux(flow);
    return fast * (flow - positive_part(jump) / wave) + (1 - fast) * slow;
  }

  /// `post` looks inwards. The inflow has `depth` if that is supercritical and is not drowned, and
  /// else the depth of the cell, but no less than critical.
  THALWEG_INLINE void admit(const Station& face, const Post& post, double flow, double depth,
                            FaceResult& result) const {
    const Stream& stream = post.stream;
    const Wetted critical = reaches.sections.critical(face, flow);
    const bool shoots = depth > 0 && depth < critical.depth;
    Post outside{
        {shoots ? reaches.sections.at_depth(face, depth) : critical, flow, gravity()}, face.bed, 0};
    const double ratio = stream.water.area / max(outside.stream.water.area, tiny<double>());
    outside.stream.slowness =
        stream.slowness * (stream.dry() ? 1 : ratio / square(inverse_cube_root(ratio)));
    const Span span(outside, post, gravity());
    const double drag = span.drag(stream, outside.stream, flow, gravity());
    const double pushed = outside.stream.momentum_flux(flow) - span.pressure;
    double fast = stream.supercritical(max(flow, stream.discharge), gravity());
    if (shoots && pushed - drag * square(flow) > stream.momentum_flux(flow)) {
      fast = 1;
    }
    result.loads.left.thrust +=
        fast * pushed + (fast < 1 ? (1 - fast) * stream.momentum_flux(flow) : 0);
    result.loads.left.drag = fast * drag;
    const double celerity = outside.stream.celerity(gravity());
    const double speed = outside.stream.velocity();
    result.fastest = max(result.fastest, speed + 2 * celerity);
    result.rate = max(result.rate, fast * (speed + celerity) / (2 * post.reach));
  }
};

}  // namespace thalweg::kernels::catella
