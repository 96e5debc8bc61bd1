// A case given as text, with its engine.
#pragma once

#include <algorithm>
#include <cmath>

#include "output/balance_table.hpp"
#include "support/files.hpp"

namespace thalweg::testing {

class Started {
public:
  /// `sections` becomes the file sections.csv beside the case.
  explicit Started(const std::string& text, const std::vector<std::string>& overrides = {},
                   const std::string& sections = "")
      : simulation_(read(text, overrides, sections)),
        engine_(make_engine(simulation_.model, device_under_test())),
        first_(engine_->balance()) {}
  Started(const Started&) = delete;
  Started& operator=(const Started&) = delete;

  Engine* operator->() const { return engine_.get(); }
  const Model& model() const { return simulation_.model; }
  const Started& finish() const {
    engine_->advance_to(simulation_.end_time);
    return *this;
  }
  double volume_error() const { return relative_volume_error(first_, engine_->balance()); }

  double greatest(Field field) const {
    const std::vector<double> values = engine_->field(field);
    return *std::max_element(values.begin(), values.end());
  }
  double least(Field field) const {
    const std::vector<double> values = engine_->field(field);
    return *std::min_element(values.begin(), values.end());
  }
  double statistic(const std::string& name) const {
    for (const Statistic& one : engine_->statistics()) {
      if (one.name == name) {
        return one.value;
      }
    }
    return std::nan("");
  }

private:
  static Simulation read(const std::string& text, const std::vector<std::string>& overrides,
                         const std::string& sections) {
    const Scratch scratch;
    scratch.write("sections.csv", sections);
    return scratch.read(text, overrides);
  }

  Simulation simulation_;
  std::unique_ptr<Engine> engine_;
  Balance first_;
};

}  // namespace thalweg::testing
