#include <fmt/format.h>

#include "cli/commands.hpp"
#include "formats/text.hpp"
#include "output/json.hpp"
#include "run/backends.hpp"
#include "run/modules.hpp"

namespace thalweg {

int info_command(const Arguments& arguments) {
  Json info{{"version", THALWEG_VERSION}, {"backends", Json::array()}, {"devices", Json::array()}};
  std::string text = "Thalweg " THALWEG_VERSION "\n";
  for (const std::string& name : backend_names()) {
    const LoadedBackend& loaded = load_backend(name);
    const Survey& survey = loaded.survey;
    if (!loaded.built) {
      text += fmt::format("{:<5} not built\n", name);
      continue;
    }
    info["backends"].push_back({{"name", name},
                                {"build", survey.build},
                                {"usable", loaded.backend != nullptr},
                                {"obstacle", survey.obstacle}});
    text +=
        fmt::format("{:<5} built{}\n", name, survey.build.empty() ? "" : " with " + survey.build);
    for (const std::string& device : survey.devices) {
      info["devices"].push_back({{"backend", name}, {"name", device}});
      text += fmt::format("      device: {}\n", device);
    }
    if (survey.devices.empty()) {
      text += fmt::format("      no device: {}\n", survey.obstacle);
    }
  }
  const bool mpi = is_there(module_file("mpi"));
  info["mpi"] = mpi;
  text += mpi ? "mpi   built\n" : "mpi   not built\n";
  fmt::print("{}", arguments.json ? info.dump(2) + "\n" : text);
  return done;
}

}  // namespace thalweg
