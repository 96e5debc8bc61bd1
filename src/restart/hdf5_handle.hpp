#pragma once

#include <hdf5.h>

#include <utility>

namespace thalweg {

/// Owns an HDF5 identifier of any kind. A negative one stands for a failure, which the next call
/// that is given it reports.
class Hdf5Handle {
public:
  explicit Hdf5Handle(hid_t id = -1) : id_(id) {}
  Hdf5Handle(Hdf5Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  Hdf5Handle& operator=(Hdf5Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Hdf5Handle() { close(); }

  operator hid_t() const { return id_; }

  /// Returns false if what was still to be written could not be.
  bool close() { return id_ < 0 || H5Idec_ref(std::exchange(id_, -1)) >= 0; }

private:
  hid_t id_;
};

}  // namespace thalweg
