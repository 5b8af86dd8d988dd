#include "frontend/datalog/rules/typing.h"

#include <span>

#include "frontend/datalog/rules/signatures.h"
#include "frontend/datalog/wording.h"
#include "support/control/checkpoint.h"

namespace trivium::frontend::datalog {
namespace {

class Inference {
 public:
  explicit Inference(const Context& context)
      : context_(context), types_(context.types), reporter_(context.reporter), unknowns_(types_) {}

  TermTypes run(const Draft& draft) {
    visit(draft.body);
    visitAtom(draft.head, false);
    if (draft.dominator) visitAtom(*draft.dominator, false);
    settleRecords();
    if (!context_.isLegacy && !draft.dominator) checkHead(draft.head);
    TermTypes found;
    for (const ast::Term* term : visited_) found[term] = resolve(ids_.at(term));
    return found;
  }

 private:
  using Id = Unknowns::Id;
  using Form = ast::Term::Form;

  /// Atoms come first, so that a message blames what is done with their values.
  void visit(const std::vector<Goal>& body) {
    const auto isSource = [](const Goal& goal) {
      return goal.form == Goal::Form::Atom && !goal.isNegated;
    };
    for (const Goal& goal : body) {
      if (isSource(goal)) visitAtom(goal, true);
    }
    for (const Goal& goal : body) {
      checkpoint();
      if (goal.form == Goal::Form::Atom && goal.isNegated) visitAtom(goal, false);
      if (goal.form == Goal::Form::Constraint) visitConstraint(goal);
      if (goal.form == Goal::Form::Range) visitRange(goal);
      if (goal.form == Goal::Form::Aggregate) visitAggregate(goal);
    }
  }

  /// Only an atom that gives values tells their subtype.
  void visitAtom(const Goal& atom, bool isSource) {
    for (size_t i = 0; i < atom.terms.size(); ++i) {
      const ast::Term& argument = atom.terms[i];
      const Domain& domain = context_.relations.details[atom.relation].columns[i];
      const Id id = visit(argument);
      if (!(isSource ? unknowns_.limitDomain(id, domain, argument.span)
                     : unknowns_.setType(id, domain.type, argument.span))) {
        mismatch(argument, needOfColumn(atom, i));
      }
    }
  }

  void checkHead(const Goal& head) {
    for (size_t i = 0; i < head.terms.size(); ++i) {
      const Domain& column = context_.relations.details[head.relation].columns[i];
      const auto& domain = unknowns_.domainOf(ids_.at(&head.terms[i]));
      if (!domain || types_.isWithin(*domain, column)) continue;
      mismatch(head.terms[i], needOfColumn(head, i),
               fmt::format("if all its values fit, cast it with `as(…, {})`", column.name));
    }
  }

  void visitConstraint(const Goal& goal) {
    const ast::Term &left = goal.terms[0], &right = goal.terms[1];
    const Id a = visit(left), b = visit(right);
    const bool isText = comparesText(goal.comparator);
    if (goal.comparator != Comparator::Equal && goal.comparator != Comparator::NotEqual) {
      for (const ast::Term& side : goal.terms) {
        limit(side, isText ? kindsOf(Kind::Symbol) : kPrimitive, spellingOf(goal.comparator));
      }
    }
    if (!unknowns_.shareDomain(a, b) && !isText) disagree(left, right);
  }

  void visitRange(const Goal& goal) {
    if (goal.terms.size() != 3 && goal.terms.size() != 4) {
      reporter_.fail(goal.span, fmt::format("`range` takes 2 or 3 arguments, but is given {}",
                                            goal.terms.size() - 1));
    }
    const Id result = visit(goal.terms.front());
    unknowns_.shareType(result, visitAlike(std::span(goal.terms).subspan(1), kNumeric, "range"));
  }

  void visitAggregate(const Goal& goal) {
    visit(goal.body);
    const Id result = visit(goal.terms.front());
    if (goal.aggregator == Aggregator::Count) {
      unknowns_.setType(result, kNumber, goal.span);
      return;
    }
    const ast::Term& value = *mentions_.at(goal.value);
    limit(value, goal.aggregator == Aggregator::Mean ? kindsOf(Kind::Float) : kNumeric,
          spellingOf(goal.aggregator));
    if (!unknowns_.shareDomain(result, ids_.at(&value))) disagree(value, goal.terms.front());
  }

  Id visit(const ast::Term& term) {
    const Id id = infer(term);
    visited_.push_back(&term);
    return ids_[&term] = id;
  }

  Id infer(const ast::Term& term) {
    switch (term.form) {
      case Form::Variable: {
        const auto [first, isNew] = mentions_.emplace(term.name.text, &term);
        return isNew ? unknowns_.add(kAnyKind) : ids_.at(first->second);
      }
      case Form::Integer: return unknowns_.add(kNumeric);
      case Form::Unsigned: return unknowns_.add(kindsOf(Kind::Unsigned));
      case Form::Float: return unknowns_.add(kindsOf(Kind::Float));
      case Form::String: return unknowns_.add(kindsOf(Kind::Symbol));
      case Form::Record:
        records_.push_back(&term);
        for (const ast::Term& field : term.operands) visit(field);
        [[fallthrough]];
      case Form::Nil: return unknowns_.add(kindsOf(Kind::Record));
      case Form::Branch: return inferBranch(term);
      case Form::Cast: return inferCast(term);
      case Form::Call: return inferCall(term);
      default: return unknowns_.add(kAnyKind);
    }
  }

  Id inferBranch(const ast::Term& term) {
    const Types::BranchId branch = types_.findBranch(term.name, context_.scope);
    for (const ast::Term& field : term.operands) visit(field);
    checkFields(term, branch, "$" + term.name.text);
    const Id id = unknowns_.add(kAnyKind);
    unknowns_.setType(id, branch.type, term.span);
    return id;
  }

  Id inferCast(const ast::Term& term) {
    const Domain& domain = types_.find(term.name, context_.scope);
    const ast::Term& operand = term.operands.front();
    const Id inner = visit(operand);
    const bool isLiteral = operand.form >= Form::Integer && operand.form <= Form::Record;
    if (isLiteral && !unknowns_.setType(inner, domain.type, term.span)) {
      mismatch(operand, fmt::format("is cast to `{}`", domain.name));
    }
    const Id id = unknowns_.add(kAnyKind);
    unknowns_.limitDomain(id, domain, term.span);
    return id;
  }

  Id inferCall(const ast::Term& term) {
    const auto [result, operands] = signatureOf(term.functor);
    const std::string_view name = spellingOf(term.functor);
    if (!operands) return visitAlike(term.operands, result, name);
    if (operands->size() != term.operands.size()) {
      reporter_.fail(term.span,
                     fmt::format("`{}` takes {}, but is given {}", name,
                                 countOf(operands->size(), "argument"), term.operands.size()));
    }
    for (size_t i = 0; i < operands->size(); ++i) {
      visit(term.operands[i]);
      limit(term.operands[i], (*operands)[i], name);
    }
    return unknowns_.add(result);
  }

  /// Returns the type that all operands share.
  Id visitAlike(std::span<const ast::Term> operands, Kinds kinds, std::string_view operation) {
    const Id shared = unknowns_.add(kinds);
    for (const ast::Term& operand : operands) {
      const Id id = visit(operand);
      limit(operand, kinds, operation);
      if (!unknowns_.shareType(shared, id)) disagree(operands.front(), operand);
    }
    return shared;
  }

  void checkFields(const ast::Term& term, Types::BranchId branch, const std::string& owner) {
    const std::vector<Domain>& domains = types_.fieldsOf(branch);
    if (domains.size() != term.operands.size()) {
      reporter_.fail(term.span,
                     fmt::format("`{}` has {}, but is given {}", owner,
                                 countOf(domains.size(), "field"), term.operands.size()));
    }
    for (size_t i = 0; i < domains.size(); ++i) {
      const ast::Term& field = term.operands[i];
      if (unknowns_.limitDomain(ids_.at(&field), domains[i], field.span)) continue;
      const std::string& name = types_.resolved[branch.type].branches[branch.index].fields[i].name;
      mismatch(field,
               fmt::format("the field `{}` of `{}` needs `{}`", name, owner, domains[i].name));
    }
  }

  /// A record gets its type from its place, which may be a field of another. Those that get none
  /// must agree with the records that they are compared with.
  void settleRecords() {
    for (size_t before = 0; before != records_.size();) {
      checkpoint();
      before = records_.size();
      models_.clear();
      std::vector<const ast::Term*> open;
      for (const ast::Term* record : records_) {
        const Id id = ids_.at(record);
        if (const auto type = unknowns_.typeOf(id)) {
          checkFields(*record, {*type, 0}, types_.resolved[*type].name);
        } else if (const auto [model, isNew] =
                       models_.emplace(unknowns_.representative(id), record);
                   isNew) {
          open.push_back(record);
        } else {
          equateFields(*model->second, *record);
        }
      }
      records_ = std::move(open);
    }
  }

  void equateFields(const ast::Term& a, const ast::Term& b) {
    if (a.operands.size() != b.operands.size()) {
      reporter_.fail(b.span, fmt::format("{} has {}, but {} has {}", reporter_.quote(b.span),
                                         countOf(b.operands.size(), "field"),
                                         reporter_.quote(a.span), a.operands.size()));
    }
    for (size_t i = 0; i < a.operands.size(); ++i) {
      const ast::Term &left = a.operands[i], &right = b.operands[i];
      if (!unknowns_.shareDomain(ids_.at(&left), ids_.at(&right))) disagree(left, right);
    }
  }

  /// Makes a type for records that have none.
  TypeId resolve(Id id) {
    if (const auto type = unknowns_.typeOf(id)) return *type;
    const TypeId type = types_.resolved.size();
    types_.resolved.push_back({Kind::Record, fmt::format("record#{}", type), {Branch()}});
    unknowns_.setType(id, type, {});
    const auto model = models_.find(unknowns_.representative(id));
    if (model == models_.end()) return type;
    for (const ast::Term& operand : model->second->operands) {
      const TypeId fieldType = resolve(ids_.at(&operand));
      std::vector<Field>& fields = types_.resolved[type].branches.front().fields;
      fields.push_back({fmt::format("_{}", fields.size()), fieldType});
    }
    return type;
  }

  void limit(const ast::Term& term, Kinds kinds, std::string_view operation) {
    if (unknowns_.limitKinds(ids_.at(&term), kinds)) return;
    mismatch(term, fmt::format("`{}` needs {}", operation, describe(kinds)));
  }

  std::string needOfColumn(const Goal& atom, size_t column) const {
    const Relation& relation = context_.relations.checked[atom.relation];
    return fmt::format("the column `{}` of `{}` needs `{}`", relation.columns[column].name,
                       relation.name,
                       context_.relations.details[atom.relation].columns[column].name);
  }

  [[noreturn]] void disagree(const ast::Term& first, const ast::Term& second) {
    mismatch(second, fmt::format("{} is {}", reporter_.quote(first.span),
                                 unknowns_.describe(ids_.at(&first))));
  }

  [[noreturn]] void mismatch(const ast::Term& term, const std::string& need,
                             std::string help = {}) {
    const Id id = ids_.at(&term);
    const std::string message =
        fmt::format("{} is {}, but {}", reporter_.quote(term.span), unknowns_.describe(id), need);
    if (help.empty() && unknowns_.typeOf(id).value_or(kSymbol + 1) <= kSymbol) {
      help =
          "`to_number`, `to_unsigned`, `to_float` and `to_string` convert; `as` changes a subtype";
    }
    const auto cause = unknowns_.causeOf(id);
    if (!cause || cause->offset == term.span.offset) reporter_.fail(term.span, message, help);
    reporter_.fail(term.span, message, help, {*cause, "its type comes from here"});
  }

  const Context& context_;
  Types& types_;
  const Reporter& reporter_;
  Unknowns unknowns_;
  std::vector<const ast::Term*> visited_;
  std::unordered_map<const ast::Term*, Id> ids_;
  std::unordered_map<std::string, const ast::Term*> mentions_;  ///< The first of each variable.
  std::vector<const ast::Term*> records_;  ///< Those whose fields are still to be checked.
  std::unordered_map<Id, const ast::Term*> models_;  ///< One for each type that is not declared.
};

}  // namespace

TermTypes inferTypes(const Draft& draft, const Context& context) {
  return Inference(context).run(draft);
}

}  // namespace trivium::frontend::datalog
