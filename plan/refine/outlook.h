#pragma once

#include <limits>

#include "ir/statistics.h"
#include "plan/program.h"

namespace trivium::plan {

ir::Scan scanOf(const TripleSelection& selection);

/// What the registers of a program are expected to hold. It follows each back through tables to the
/// triples that it comes from, and asks the statistics only then.
class Outlook {
 public:
  /// Registers that the program gains later may hold anything.
  Outlook(const Program& program, const ir::Statistics& statistics);

  Families familiesIn(const Register& name);
  /// How many different terms. Infinite if there is no telling.
  double termsIn(const Register& name);

 private:
  struct Column {
    ResourceId resource;
    size_t number;
    auto operator<=>(const Column&) const = default;
  };
  /// Where a register, or a column of a table, gets its cells from.
  using Origin = std::variant<Expr, Column>;

  void note(const Operator& op);
  void noteOutputs(const std::vector<Register>& outputs, ResourceId source, size_t firstColumn);
  /// Combines what `ofTriples` says of each scan and position that the cells come from, and
  /// `ofExpression` of each expression.
  template <class Result, class OfTriples, class OfExpression, class Combine>
  Result trace(const std::vector<Origin>& origins, Result unknown, const OfTriples& ofTriples,
               const OfExpression& ofExpression, const Combine& combine);

  const Program& program_;
  const ir::Statistics& statistics_;
  std::map<Register, std::vector<Origin>> ofRegisters_;
  std::map<Column, std::vector<Origin>> ofColumns_;
  std::map<Register, Families> families_;
  std::map<Register, double> terms_;
};

}  // namespace trivium::plan
