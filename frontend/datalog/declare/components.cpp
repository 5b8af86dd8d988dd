#include "frontend/datalog/declare/components.h"

#include <algorithm>

#include "frontend/datalog/limits.h"
#include "frontend/datalog/wording.h"
#include "support/control/checkpoint.h"

namespace trivium::frontend::datalog {
namespace {

using ast::Component;

const std::string& nameOf(const Component& component) { return component.signature.name.text; }

/// Finds components by name: among those that a component holds or inherits, and then outwards.
class ComponentIndex {
 public:
  ComponentIndex(const Component& top, Reporter& reporter) : reporter_(reporter) {
    add(top, nullptr);
  }

  const Component* around(const Component& component) const { return around_.at(&component); }

  const Component& get(const ast::Signature& use, const Component* from,
                       const Arguments& arguments) const {
    const ast::Name name = substituted(use.name, arguments);
    const Component* found = find(name.text, from, arguments);
    if (!found) {
      std::vector<std::string> visible;
      for (; from; from = around(*from)) {
        for (const Component& each : from->components) visible.push_back(nameOf(each));
      }
      const std::string help = suggestName(name.text, visible);
      reporter_.fail(name.span, fmt::format("the component `{}` is not declared", name.text),
                     help.empty() ? "declare it with `.comp`" : help);
    }
    const size_t wanted = found->signature.parameters.size();
    if (use.parameters.size() != wanted) {
      reporter_.fail(name.span,
                     fmt::format("the component `{}` takes {}, but is given {}", name.text,
                                 countOf(wanted, "parameter"), use.parameters.size()),
                     "", {found->signature.name.span, "declared here"});
    }
    return *found;
  }

  /// All that `component` inherits from, which includes itself only if there is a cycle.
  std::vector<const Component*> ancestors(const Component& component,
                                          const Arguments& arguments) const {
    std::vector<const Component*> found;
    std::set<const Component*> seen;
    const auto addBases = [&](const Component& heir) {
      checkpoint();
      for (const ast::Signature& use : heir.bases) {
        const Component* base =
            find(substituted(use.name, arguments).text, around(heir), arguments);
        if (base && seen.insert(base).second) found.push_back(base);
      }
    };
    addBases(component);
    for (size_t next = 0; next < found.size();) addBases(*found[next++]);
    return found;
  }

 private:
  void add(const Component& component, const Component* outer) {
    around_[&component] = outer;
    for (const Component& inner : component.components) {
      if (!members_.try_emplace({&component, nameOf(inner)}, &inner).second) {
        reporter_.warn(inner.signature.name.span,
                       fmt::format("the component `{}` is declared twice", nameOf(inner)),
                       "the first declaration counts");
      }
      add(inner, &component);
    }
  }

  const Component* member(const Component* holder, const std::string& name) const {
    const auto found = members_.find({holder, name});
    return found == members_.end() ? nullptr : found->second;
  }

  const Component* find(const std::string& name, const Component* from,
                        const Arguments& arguments) const {
    for (; from; from = around(*from)) {
      if (const Component* own = member(from, name)) return own;
      for (const Component* base : ancestors(*from, arguments)) {
        if (const Component* inherited = member(base, name)) return inherited;
      }
    }
    return nullptr;
  }

  Reporter& reporter_;
  std::map<const Component*, const Component*> around_;
  std::map<std::pair<const Component*, std::string>, const Component*> members_;
};

class Instantiator {
 public:
  Instantiator(const Component& top, Reporter& reporter)
      : reporter_(reporter), index_(top, reporter) {}

  /// Also what is never instantiated must be sound, as far as that shows without its arguments.
  void check(const Component& component, Arguments unknown) const {
    for (const ast::Name& parameter : component.signature.parameters) unknown[parameter.text] = "";
    const auto checkUse = [&](const ast::Signature& use, const Component* from) {
      if (!unknown.contains(use.name.text)) index_.get(use, from, unknown);
    };
    for (const ast::Signature& base : component.bases) checkUse(base, index_.around(component));
    checkInheritance(component, index_.ancestors(component, unknown));
    for (const Component& inner : component.components) check(inner, unknown);
    for (const ast::Instance& instance : component.instances) {
      checkUse(instance.component, &component);
    }
  }

  void add(const Scope& scope, size_t depth) {
    const Component& component = *scope.content;
    std::set<std::string> overridden = scope.overridden;
    for (const ast::Name& name : component.overridden) overridden.insert(name.text);
    for (const ast::Signature& base : component.bases) {
      enter(base, index_.around(component), scope.arguments,
            {.prefix = scope.prefix, .overridden = overridden}, depth + 1);
    }
    scopes_.push_back(scope);
    for (const ast::Instance& instance : component.instances) {
      enter(instance.component, &component, scope.arguments,
            {.prefix = scope.prefix + instance.name.text + '.'}, depth + 1);
    }
  }

  std::vector<Scope> scopes() && { return std::move(scopes_); }

 private:
  void checkInheritance(const Component& component,
                        const std::vector<const Component*>& ancestors) const {
    const Span span = component.signature.name.span;
    if (std::ranges::count(ancestors, &component) > 0) {
      reporter_.fail(span,
                     fmt::format("the component `{}` inherits from itself", nameOf(component)));
    }
    for (const ast::Name& name : component.overridden) {
      const auto refuse = [&](const ast::Relation& relation, std::string_view reason,
                              std::string help) {
        reporter_.fail(span,
                       fmt::format("`{}` cannot override `{}`, which {}", nameOf(component),
                                   name.text, reason),
                       std::move(help), {relation.name.span, "declared here"});
      };
      for (const ast::Relation& own : component.relations) {
        if (own.name.text == name.text) refuse(own, "it declares itself", "remove the `.override`");
      }
      for (const Component* ancestor : ancestors) {
        for (const ast::Relation& inherited : ancestor->relations) {
          if (inherited.name.text != name.text || inherited.isOverridable) continue;
          refuse(inherited, "is not overridable", "write `overridable` after its declaration");
        }
      }
    }
  }

  /// Completes `scope` with the component that `use` names.
  void enter(const ast::Signature& use, const Component* from, const Arguments& arguments,
             Scope scope, size_t depth) {
    checkpoint();
    if (depth > kDeepestComponents) {
      reporter_.fail(
          use.name.span,
          fmt::format("components hold each other more than {} deep", kDeepestComponents),
          "a component must not instantiate itself, not even through a parameter");
    }
    const Component& component = index_.get(use, from, arguments);
    size_ += 1 + component.types.size() + component.relations.size() + component.clauses.size();
    if (size_ > kMostInstantiated) {
      reporter_.exceedLimit(
          use.name.span,
          fmt::format("the instances hold more statements than the limit of {}", kMostInstantiated),
          "instantiate fewer components inside each other");
    }
    scope.content = &component;
    for (size_t i = 0; i < use.parameters.size(); ++i) {
      scope.arguments[component.signature.parameters[i].text] =
          substituted(use.parameters[i], arguments).text;
    }
    add(scope, depth);
  }

  const Reporter& reporter_;
  ComponentIndex index_;
  std::vector<Scope> scopes_;
  size_t size_ = 0;
};

/// Outside all components, the four sorts of name share one space.
void checkOuterNames(const Component& top, const Reporter& reporter) {
  const Scope scope{&top};
  NameTable types(reporter, "type"), relations(reporter, "relation");
  NameTable components(reporter, "component"), instances(reporter, "instance");
  for (const ast::Type& type : top.types) types.declare(type.name, scope);
  for (const ast::Relation& relation : top.relations) relations.declare(relation.name, scope);
  for (const Component& component : top.components) {
    const ast::Name& name = component.signature.name;
    for (const NameTable* other : {&types, &relations}) other->refuseClash(name, "component");
    components.declare(name, scope);
  }
  for (const ast::Instance& instance : top.instances) {
    for (const NameTable* other : {&types, &relations, &components}) {
      other->refuseClash(instance.name, "instance");
    }
    instances.declare(instance.name, scope);
  }
}

}  // namespace

std::vector<Scope> instantiate(const ast::Component& top, Reporter& reporter) {
  checkOuterNames(top, reporter);
  Instantiator instantiator(top, reporter);
  instantiator.check(top, {});
  instantiator.add({&top}, 0);
  return std::move(instantiator).scopes();
}

}  // namespace trivium::frontend::datalog
