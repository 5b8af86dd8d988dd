#include "runtime/net/json_document.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <set>

#include "support/vocabulary.h"

namespace trivium::rt {

class JsonDocument::Builder final : public nlohmann::json::json_sax_t {
 public:
  explicit Builder(std::vector<Node>& nodes) : nodes_(nodes) {}

  bool null() override { return add(Node::Kind::Null); }
  bool boolean(bool value) override { return add(Term::boolean(value)); }
  /// Only numbers with a minus sign come here.
  bool number_integer(int64_t value) override {
    return number(value == 0 ? "-0" : std::to_string(value));
  }
  bool number_unsigned(uint64_t value) override { return number(std::to_string(value)); }
  bool number_float(double /*value*/, const std::string& text) override { return number(text); }
  bool string(std::string& text) override { return add(Term::string(text)); }
  bool binary(binary_t& /*bytes*/) override { return false; }
  bool key(std::string& name) override {
    key_ = std::move(name);
    return true;
  }
  bool start_object(size_t /*members*/) override { return open(Node::Kind::Object); }
  bool start_array(size_t /*elements*/) override { return open(Node::Kind::Array); }
  bool end_array() override {
    open_.pop_back();
    return true;
  }
  /// Of a repeated key, the last value counts.
  bool end_object() override {
    std::vector<size_t>& members = nodes_[open_.back()].children;
    std::set<std::string_view> seen;
    std::ranges::reverse(members);
    std::erase_if(members, [&](size_t member) { return !seen.insert(nodes_[member].key).second; });
    std::ranges::reverse(members);
    return end_array();
  }
  bool parse_error(size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::json::exception& /*error*/) override {
    return false;
  }

 private:
  bool add(Node::Kind kind) {
    if (!open_.empty()) nodes_[open_.back()].children.push_back(nodes_.size());
    nodes_.push_back({kind, std::exchange(key_, {})});
    return true;
  }
  bool add(Term term) {
    add(Node::Kind::Scalar);
    nodes_.back().term = std::move(term);
    return true;
  }
  bool open(Node::Kind kind) {
    add(kind);
    open_.push_back(nodes_.size() - 1);
    return true;
  }
  /// The parser puts the locale's decimal point in place of JSON's.
  bool number(std::string text) {
    std::ranges::replace(text, ',', '.');
    const auto has = [&](const char* signs) {
      return text.find_first_of(signs) != std::string::npos;
    };
    return add(Term::typed(text, has("eE")  ? xsd::kDouble
                                 : has(".") ? xsd::kDecimal
                                            : xsd::kInteger));
  }

  std::vector<Node>& nodes_;
  std::vector<size_t> open_;
  std::string key_;
};

std::optional<JsonDocument> JsonDocument::parse(std::string_view text) {
  // The parser would take a null character for the end.
  if (text.find('\0') != std::string_view::npos) return std::nullopt;
  JsonDocument document;
  Builder builder(document.nodes_);
  if (!nlohmann::json::sax_parse(text, &builder)) return std::nullopt;
  return document;
}

void JsonDocument::addSelected(const Node& node, const JsonStep& step,
                               std::vector<size_t>& selected) const {
  const std::vector<size_t>& children = node.children;
  const int64_t size = std::ssize(children);
  const auto fromStart = [&](int64_t position) {
    return position < 0 ? position + size : position;
  };
  if (std::holds_alternative<json_step::Every>(step)) {
    selected.insert(selected.end(), children.begin(), children.end());
  } else if (const auto* key = std::get_if<std::string>(&step)) {
    if (node.kind != Node::Kind::Object) return;
    std::ranges::copy_if(children, std::back_inserter(selected),
                         [&](size_t member) { return nodes_[member].key == *key; });
  } else if (node.kind != Node::Kind::Array) {
    return;
  } else if (const auto* index = std::get_if<int64_t>(&step)) {
    const int64_t position = fromStart(*index);
    if (position >= 0 && position < size) selected.push_back(children[position]);
  } else {
    const auto& [from, to] = std::get<json_step::Range>(step);
    const int64_t end = std::min(size, fromStart(to.value_or(size)));
    for (int64_t at = std::max<int64_t>(0, fromStart(from.value_or(0))); at < end; ++at)
      selected.push_back(children[at]);
  }
}

std::vector<Term> JsonDocument::termsAt(const JsonPath& path) const {
  std::vector<size_t> values = {0};
  for (const JsonStep& step : path) {
    for (const size_t value : std::exchange(values, {})) addSelected(nodes_[value], step, values);
  }
  std::vector<Term> terms;
  const auto isScalar = [&](size_t value) { return nodes_[value].term.has_value(); };
  for (const size_t value : values) {
    const Node& node = nodes_[value];
    if (node.term) terms.push_back(*node.term);
    if (node.kind != Node::Kind::Array || !std::ranges::all_of(node.children, isScalar)) continue;
    for (const size_t element : node.children) terms.push_back(*nodes_[element].term);
  }
  return terms;
}

}  // namespace trivium::rt
