#pragma once

#include <map>
#include <set>
#include <unordered_map>

#include "frontend/common/reporter.h"
#include "frontend/datalog/syntax/ast.h"

namespace trivium::frontend::datalog {

/// From a component's parameters to what they stand for.
using Arguments = std::map<std::string, std::string>;

/// What `name` stands for: its argument if it is a parameter, and else itself.
ast::Name substituted(const ast::Name& name, const Arguments& arguments);

/// The statements of one component as part of one instance, or those outside all components.
struct Scope {
  const ast::Component* content;
  std::string prefix;  ///< The instance's name with a final dot, such as `outer.inner.`.
  Arguments arguments;
  std::set<std::string> overridden;  ///< The relations whose clauses a derived component replaces.
};

/// The names of one sort, numbered as they are declared.
class NameTable {
 public:
  /// `noun` is what messages call one of them.
  NameTable(const Reporter& reporter, std::string_view noun) : reporter_(reporter), noun_(noun) {}

  size_t declare(const ast::Name& name, const Scope& scope);
  /// Looks in the scope's instance, and then in each around it.
  size_t find(const ast::Name& name, const Scope& scope) const;
  /// Fails if `name`, which is qualified and belongs to a `noun`, is one of these too.
  void refuseClash(const ast::Name& name, std::string_view noun) const;

  /// With its prefix.
  const ast::Name& operator[](size_t index) const { return names_[index]; }

 private:
  [[noreturn]] void failToFind(const ast::Name& name, const Scope& scope) const;

  const Reporter& reporter_;
  std::string_view noun_;
  std::vector<ast::Name> names_;
  std::unordered_map<std::string, size_t> indexes_;
};

/// Fails if two of the fields have one name.
void checkDistinct(const std::vector<ast::Field>& fields, std::string_view noun,
                   const Reporter& reporter);

}  // namespace trivium::frontend::datalog
