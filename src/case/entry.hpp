// A place in a case file: its value, and all that an error message about it needs.
#pragma once

#include <yaml-cpp/yaml.h>

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "case/context.hpp"
#include "formats/text.hpp"
#include "formats/units.hpp"
#include "thalweg/errors.hpp"
#include "thalweg/mesh.hpp"
#include "thalweg/simulation.hpp"

namespace thalweg {

/// THALWEG_DATA, or nothing.
std::filesystem::path default_data_folder();

class Entry {
public:
  /// The whole file, with the overrides applied.
  static Entry load(const std::filesystem::path& file, const CaseOptions& options);

  /// A case that the program itself has written.
  static Entry parse(const std::string& text, const std::string& name);

  /// Given what holds in this process's part of the domain, says whether it holds in any.
  using Poll = std::function<bool(bool)>;

  /// The same entry, for processes that each read a part of the domain.
  Entry polling(Poll poll) const;
  bool anywhere(bool here) const { return source_->poll ? source_->poll(here) : here; }

  std::string as_yaml() const { return YAML::Dump(node_) + "\n"; }

  /// Whether the key is there at all.
  explicit operator bool() const { return present_; }
  bool is_map() const { return present_ && node_.IsMap(); }
  bool is_list() const { return present_ && node_.IsSequence(); }
  bool is_number() const;
  bool is_word(const std::string& word) const {
    return present_ && !is_map() && !is_list() && text() == word;
  }

  /// Requires a map, or nothing, with none but these keys and none twice.
  const Entry& allow(const std::vector<std::string>& keys) const;

  /// Requires a map with exactly one of these keys, and returns it.
  std::string one_of(const std::vector<std::string>& keys) const;

  std::vector<std::string> keys() const;
  Entry operator[](const std::string& key) const;
  Entry required(const std::string& key) const;

  /// The items of a list; none if the key is absent.
  std::vector<Entry> items() const;
  std::vector<Entry> items(std::size_t count) const;
  /// The items of a list, or else this entry alone.
  std::vector<Entry> one_or_more() const { return is_list() ? items() : std::vector<Entry>{*this}; }

  std::string text() const;
  double number() const;
  double positive() const;
  double not_negative() const;
  // The same three, for a key that may be absent.
  double number_or(double usual) const { return present_ ? number() : usual; }
  double positive_or(double usual) const { return present_ ? positive() : usual; }
  double not_negative_or(double usual) const { return present_ ? not_negative() : usual; }
  Index count() const;
  bool flag() const;
  Point point() const;
  /// The two ends of a stretch, the lesser first.
  Point range() const;

  /// A positive time in seconds, from a number or from one with a unit, such as `36 h`.
  double duration() const;
  /// What the unit that is named here is in SI units.
  double unit(Quantity quantity) const;

  /// An existing file, looked for beside the case and then in the data folder.
  std::filesystem::path file() const;

  /// The same for a name that may have * ? or [ ] in it; in the order of their names.
  std::vector<std::filesystem::path> files() const;

  /// A file, given as a name or as {file: name}.
  std::filesystem::path named_file() const {
    return is_map() ? allow({"file"}).required("file").file() : file();
  }

  template <class Value>
  Value choice(const std::vector<std::pair<std::string, Value>>& options) const {
    std::vector<std::string> names;
    for (const auto& [name, value] : options) {
      if (name == text() || name == lower_case(text())) {
        return value;
      }
      names.push_back(name);
    }
    fail("unknown value " + excerpt(text()) + suggestion(text(), names));
  }

  /// Runs `read`, and puts this place before the message of an InputError that it throws.
  template <class Read>
  auto blame(const Read& read) const {
    try {
      return read();
    } catch (const InputError& error) {
      fail(error.what());
    }
  }

  /// Runs `read`. If the context is collecting, an InputError is noted there and false returned.
  bool attempt(const std::function<void()>& read) const;

  CaseContext& context() const { return *source_->context; }
  void remark(const std::string& text) const { context().remarks.push_back(place() + ": " + text); }
  void warn(const std::string& cause) const { thalweg::warn(place() + ": " + cause); }
  [[noreturn]] void fail(const std::string& cause) const;
  [[noreturn]] void expected(const std::string& what) const;

  Entry(const Entry&) = default;
  /// Assigning to a YAML::Node would change the document.
  Entry& operator=(const Entry&) = delete;

private:
  struct Source {
    std::filesystem::path file;
    std::filesystem::path data;
    std::vector<std::string> overridden_keys;
    Poll poll{};
    std::shared_ptr<CaseContext> context = std::make_shared<CaseContext>();
  };

  Entry(std::shared_ptr<const Source> source, const YAML::Node& node, std::string path, int line,
        bool present);
  std::vector<std::filesystem::path> find_files(bool pattern) const;
  std::string place() const;
  Entry child(const std::string& key, const YAML::Node& node, int line, bool present) const;

  std::shared_ptr<const Source> source_;
  YAML::Node node_;
  std::string path_;
  int line_;
  bool present_;
};

/// The place among `all` of the one that has this `name`.
template <class Named>
std::size_t number_of(const Entry& name, const std::vector<Named>& all) {
  std::vector<std::pair<std::string, std::size_t>> options;
  options.reserve(all.size());
  for (const Named& one : all) {
    options.emplace_back(one.name, options.size());
  }
  return name.choice(options);
}

/// A file that a case names is nowhere to be found.
class MissingFile : public InputError {
public:
  using InputError::InputError;
};

}  // namespace thalweg
