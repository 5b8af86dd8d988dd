#include "frontend/datalog/declare/names.h"

#include <fmt/core.h>

#include "support/control/checkpoint.h"

namespace trivium::frontend::datalog {

ast::Name substituted(const ast::Name& name, const Arguments& arguments) {
  const auto found = arguments.find(name.text);
  return {found == arguments.end() ? name.text : found->second, name.span};
}

size_t NameTable::declare(const ast::Name& name, const Scope& scope) {
  checkpoint();
  const auto [entry, isNew] = indexes_.emplace(scope.prefix + name.text, names_.size());
  if (!isNew) {
    const std::string message = fmt::format("the {} `{}` is declared twice", noun_, entry->first);
    const Span first = names_[entry->second].span;
    if (first.offset == name.span.offset) {
      reporter_.fail(name.span, message,
                     "its component is inherited twice, or two instances have one name");
    }
    reporter_.fail(name.span, message, "rename or remove one of them",
                   {first, "also declared here"});
  }
  names_.push_back({entry->first, name.span});
  return entry->second;
}

size_t NameTable::find(const ast::Name& name, const Scope& scope) const {
  for (std::string_view prefix = scope.prefix;;) {
    const auto found = indexes_.find(std::string(prefix) + name.text);
    if (found != indexes_.end()) return found->second;
    if (prefix.empty()) failToFind(name, scope);
    prefix = prefix.substr(0, prefix.rfind('.', prefix.size() - 2) + 1);
  }
}

void NameTable::failToFind(const ast::Name& name, const Scope& scope) const {
  std::vector<std::string> visible;
  std::string help;
  for (const ast::Name& each : names_) {
    size_t shared = 0;
    for (size_t i = 0; i < scope.prefix.size() && each.text[i] == scope.prefix[i]; ++i) {
      if (scope.prefix[i] == '.') shared = i + 1;
    }
    visible.push_back(each.text.substr(shared));
    if (help.empty() && each.text.ends_with("." + name.text)) {
      help = fmt::format("did you mean `{}`?", visible.back());
    }
  }
  if (help.empty()) help = suggestName(name.text, visible);
  if (help.empty())
    help = fmt::format("declare it with `{}`", noun_ == "relation" ? ".decl" : ".type");
  reporter_.fail(name.span, fmt::format("the {} `{}` is not declared", noun_, name.text), help);
}

void NameTable::refuseClash(const ast::Name& name, std::string_view noun) const {
  const auto found = indexes_.find(name.text);
  // What is built in has no place, and leaves its name free.
  if (found == indexes_.end() || names_[found->second].span.length == 0) return;
  const std::string message =
      fmt::format("the {} `{}` has the name of a {}", noun, name.text, noun_);
  const Span other = names_[found->second].span;
  reporter_.fail(name.span, message, "rename one of them", {other, "declared here"});
}

void checkDistinct(const std::vector<ast::Field>& fields, std::string_view noun,
                   const Reporter& reporter) {
  std::set<std::string_view> seen;
  for (const ast::Field& field : fields) {
    if (seen.insert(field.name.text).second) continue;
    reporter.fail(field.name.span, fmt::format("there are two {}s `{}`", noun, field.name.text),
                  "rename one of them");
  }
}

}  // namespace trivium::frontend::datalog
