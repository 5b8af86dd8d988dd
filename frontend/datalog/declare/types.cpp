#include "frontend/datalog/declare/types.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/datalog/limits.h"

namespace trivium::frontend::datalog {
namespace {

void sortAndDeduplicate(std::vector<size_t>& nodes) {
  std::ranges::sort(nodes);
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
}

}  // namespace

Types::Types(const std::vector<Scope>& scopes, const Reporter& reporter)
    : reporter_(reporter), names_(reporter, "type"), branchNames_(reporter, "branch") {
  for (const auto& [kind, name] : {std::pair(Kind::Number, "number"),
                                   {Kind::Unsigned, "unsigned"},
                                   {Kind::Float, "float"},
                                   {Kind::Symbol, "symbol"}}) {
    names_.declare({name}, {});
    declarations_.push_back({.domain = addTree(kind, name)});
  }
  for (const Scope& scope : scopes) {
    for (const ast::Type& type : scope.content->types) declare(type, scope);
  }
  for (size_t index = 0; index < declarations_.size(); ++index) define(index, 0);
  for (const Declaration& declaration : declarations_) {
    if (declaration.type) defineFields(declaration);
  }
}

Domain Types::addTree(Kind kind, const std::string& name) {
  resolved.push_back({kind, name});
  parents_.emplace_back();
  return {resolved.size() - 1, {parents_.size() - 1}, name};
}

void Types::declare(const ast::Type& type, const Scope& scope) {
  const ast::Name name = substituted(type.name, scope.arguments);
  for (TypeId primitive = kNumber; primitive <= kSymbol; ++primitive) {
    if (scope.prefix + name.text != resolved[primitive].name) continue;
    reporter_.fail(name.span, fmt::format("the type `{}` is built in", name.text),
                   "choose another name");
  }
  const size_t index = names_.declare(name, scope);
  Declaration& declaration = declarations_.emplace_back(Declaration{&type, &scope});
  if (type.branches.empty()) return;
  const bool isAdt = type.form == ast::Type::Form::Adt;
  declaration.domain = addTree(isAdt ? Kind::Adt : Kind::Record, names_[index].text);
  for (const ast::Branch& branch : type.branches) {
    std::vector<Branch>& branches = resolved.back().branches;
    branches.emplace_back();
    if (!isAdt) continue;
    branches.back().name = branchNames_[branchNames_.declare(branch.name, scope)].text;
    branches_.push_back({declaration.domain->type, branches.size() - 1});
  }
}

const Domain& Types::define(size_t index, size_t depth) {
  Declaration& declaration = declarations_[index];
  if (declaration.domain) return *declaration.domain;
  const ast::Name& name = names_[index];
  if (declaration.isBeingDefined) {
    reporter_.fail(name.span, fmt::format("the type `{}` is defined by itself", name.text),
                   "only the fields of records and branches may refer back to their type");
  }
  if (depth == kDeepestTypes) {
    reporter_.exceedLimit(
        name.span, fmt::format("types build on each other deeper than the limit of {}", depth),
        "define them by `number` or `symbol` directly");
  }
  declaration.isBeingDefined = true;
  return declaration.domain.emplace(combine(index, depth));
}

/// The domain of a subtype, an alias or a union.
Domain Types::combine(size_t index, size_t depth) {
  const ast::Type& type = *declarations_[index].type;
  const Scope& scope = *declarations_[index].scope;
  const bool isSubtype = type.form == ast::Type::Form::Subtype;
  Domain domain{.name = names_[index].text};
  for (const ast::Name& name : type.members) {
    const Domain& member =
        define(names_.find(substituted(name, scope.arguments), scope), depth + 1);
    if (member.type > kSymbol && (isSubtype || type.members.size() > 1)) {
      const bool isRecord = resolved[member.type].kind == Kind::Record;
      reporter_.fail(name.span,
                     fmt::format("`{}` is {}, and so cannot {}", member.name,
                                 isRecord ? "a record type" : "an ADT",
                                 isSubtype ? "have subtypes" : "be part of a union"),
                     isSubtype ? "for another name, write `=`" : "declare an ADT with branches");
    }
    if (!domain.subtrees.empty() && member.type != domain.type) {
      reporter_.fail(name.span,
                     fmt::format("the union `{}` mixes `{}` and `{}`", domain.name,
                                 resolved[domain.type].name, resolved[member.type].name),
                     "declare an ADT with a branch for each");
    }
    domain.type = member.type;
    domain.subtrees.insert(domain.subtrees.end(), member.subtrees.begin(), member.subtrees.end());
  }
  sortAndDeduplicate(domain.subtrees);
  if (isSubtype) {
    if (domain.subtrees.size() > 1) {
      const ast::Name& base = type.members.front();
      reporter_.fail(base.span,
                     fmt::format("`{}` is a union, and so cannot have subtypes", base.text),
                     "derive the type from one of its members");
    }
    parents_.emplace_back(domain.subtrees.front());
    domain.subtrees = {parents_.size() - 1};
  }
  return domain;
}

void Types::defineFields(const Declaration& declaration) {
  const TypeId type = declaration.domain->type;
  for (size_t i = 0; i < declaration.type->branches.size(); ++i) {
    const std::vector<ast::Field>& fields = declaration.type->branches[i].fields;
    if (resolved[type].kind == Kind::Record) checkDistinct(fields, "field", reporter_);
    std::vector<Domain>& domains = fields_[type].emplace_back();
    for (const ast::Field& field : fields) {
      domains.push_back(find(field.type, *declaration.scope));
      resolved[type].branches[i].fields.push_back({field.name.text, domains.back().type});
    }
  }
}

const Domain& Types::find(const ast::Name& name, const Scope& scope) const {
  return *declarations_[names_.find(substituted(name, scope.arguments), scope)].domain;
}

Types::BranchId Types::findBranch(const ast::Name& name, const Scope& scope) const {
  return branches_[branchNames_.find(name, scope)];
}

bool Types::covers(const Domain& domain, size_t node) const {
  for (std::optional<size_t> at = node; at; at = parents_[*at]) {
    if (std::ranges::binary_search(domain.subtrees, *at)) return true;
  }
  return false;
}

bool Types::isWithin(const Domain& inner, const Domain& outer) const {
  return std::ranges::all_of(inner.subtrees, [&](size_t node) { return covers(outer, node); });
}

Domain Types::intersection(const Domain& a, const Domain& b) const {
  if (isWithin(a, b)) return a;
  if (isWithin(b, a)) return b;
  Domain both{a.type, {}, fmt::format("{} & {}", a.name, b.name)};
  for (const size_t node : a.subtrees) {
    if (covers(b, node)) both.subtrees.push_back(node);
  }
  for (const size_t node : b.subtrees) {
    if (covers(a, node)) both.subtrees.push_back(node);
  }
  sortAndDeduplicate(both.subtrees);
  return both;
}

}  // namespace trivium::frontend::datalog
