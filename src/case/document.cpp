#include "case/document.hpp"

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>

#include <algorithm>
#include <span>
#include <sstream>
#include <utility>

#include "formats/text.hpp"
#include "thalweg/errors.hpp"

namespace thalweg {
namespace {

/// Each container on the way is rebuilt, so that a part shared through an anchor stays as it is.
YAML::Node with_value(const YAML::Node& node, std::span<const std::string> keys,
                      const YAML::Node& value) {
  if (keys.empty()) {
    return value;
  }
  const bool remove = keys.size() == 1 && value.IsNull();
  YAML::Node copy(node.IsSequence() ? YAML::NodeType::Sequence : YAML::NodeType::Map);
  bool found = false;
  std::size_t number = 0;
  for (const auto& item : node) {
    const bool match = keys[0] == (node.IsMap() ? item.first.Scalar() : std::to_string(number++));
    const YAML::Node old = node.IsMap() ? item.second : static_cast<const YAML::Node&>(item);
    found = found || match;
    if (!match || !remove) {
      const YAML::Node part = match ? with_value(old, keys.subspan(1), value) : old;
      node.IsMap() ? copy.force_insert(item.first, part) : copy.push_back(part);
    }
  }
  if (!found && (node.IsSequence() || node.IsScalar() || remove)) {
    throw InputError("the case has no " + excerpt(keys[0]) + " there");
  }
  if (!found) {
    copy.force_insert(keys[0], with_value(YAML::Node(), keys.subspan(1), value));
  }
  return copy;
}

/// Aliases can make a few lines stand for billions of items, or a list contain itself. Counts each
/// item down from `room`.
void require_modest(const YAML::Node& node, const std::string& source, int depth,
                    std::size_t& room) {
  constexpr int deepest = 32;
  if (depth > deepest || room-- == 0) {
    refuse_line(source, node.Mark().line + 1,
                depth > deepest ? fmt::format("nested more than {} deep", deepest)
                                : "its aliases stand for more than a million items");
  }
  for (const auto& item : node) {
    if (node.IsMap()) {
      require_modest(item.first, source, depth + 1, room);
    }
    require_modest(node.IsMap() ? item.second : static_cast<const YAML::Node&>(item), source,
                   depth + 1, room);
  }
}

YAML::Node modest(const YAML::Node& node, const std::string& source, std::size_t letters) {
  std::size_t room = 1000000 + 2 * letters;
  require_modest(node, source, 0, room);
  return node;
}

/// At a stray comma yaml-cpp gives empty documents for ever, without moving on.
class StallWatch final : public YAML::EventHandler {
public:
  void OnDocumentStart(const YAML::Mark& mark) override {
    if (std::exchange(last_, mark.pos) == mark.pos) {
      throw YAML::ParserException(mark, "a comma or a bracket stands outside any list");
    }
  }

  using Mark = const YAML::Mark&;
  using Text = const std::string&;
  void OnDocumentEnd() override {}
  void OnNull(Mark, YAML::anchor_t) override {}
  void OnAlias(Mark, YAML::anchor_t) override {}
  void OnScalar(Mark, Text, YAML::anchor_t, Text) override {}
  void OnSequenceStart(Mark, Text, YAML::anchor_t, YAML::EmitterStyle::value) override {}
  void OnSequenceEnd() override {}
  void OnMapStart(Mark, Text, YAML::anchor_t, YAML::EmitterStyle::value) override {}
  void OnMapEnd() override {}

private:
  int last_ = -1;
};

std::vector<YAML::Node> load_all(const std::string& text) {
  std::istringstream stream(text);
  YAML::Parser parser(stream);
  for (StallWatch watch; parser.HandleNextDocument(watch);) {
  }
  return YAML::LoadAll(text);
}

}  // namespace

YAML::Node load_document(const std::filesystem::path& file) {
  const std::string text = read_text(file);
  std::vector<YAML::Node> documents;
  try {
    documents = load_all(text);
  } catch (const YAML::Exception& error) {
    const bool tabs = text.find("\n\t") != std::string::npos;
    refuse_line(
        file, error.mark.line + 1,
        "this is not valid YAML: " + error.msg + (tabs ? " (indent with spaces, not tabs)" : ""));
  }
  const auto filled = [](const YAML::Node& document) { return !document.IsNull(); };
  const auto first = std::find_if(documents.begin(), documents.end(), filled);
  if (first == documents.end() || !first->IsMap()) {
    refuse_line(file, 1, "expected a case, with keys such as mesh and time");
  }
  if (const auto second = std::find_if(first + 1, documents.end(), filled);
      second != documents.end()) {
    refuse_line(file, second->Mark().line + 1, "a second case starts here, after a line of ---");
  }
  return modest(*first, file.string(), text.size());
}

std::string apply_override(const YAML::Node& document, const std::string& assignment) {
  const std::size_t equals = assignment.find('=');
  std::string key(trim(assignment.substr(0, equals)));
  std::erase(key, ']');
  std::replace(key.begin(), key.end(), '[', '.');
  try {
    if (equals == std::string::npos || key.empty() || trim(assignment.substr(equals + 1)).empty()) {
      throw InputError("expected KEY=VALUE");
    }
    const std::vector<std::string> keys = split_at(key, '.');
    YAML::Node whole = document;
    whole = with_value(
        document, keys,
        modest(YAML::Load(assignment.substr(equals + 1)), "its value", assignment.size()));
  } catch (const YAML::Exception& error) {
    throw InputError(
        fmt::format("--set {}: the value is not valid YAML: {}", assignment, error.msg));
  } catch (const InputError& error) {
    throw InputError(fmt::format("--set {}: {}", assignment, error.what()));
  }
  return key;
}

}  // namespace thalweg
