#include "frontend/datalog/syntax/build_clause.h"

#include <fmt/core.h>

#include "frontend/common/limits.h"
#include "frontend/common/parsing.h"

namespace trivium::frontend::datalog {
namespace {

using TermForm = ast::Term::Form;
using FormulaForm = ast::Formula::Form;

std::string unescapedString(const Reporter& reporter, Span span) {
  constexpr std::string_view kEscapes = "\"'\\abfnrtv", kMeanings = "\"'\\\a\b\f\n\r\t\v";
  const std::string_view text = reporter.text(span);
  std::string content;
  for (size_t at = 1; at + 1 < text.size(); ++at) {
    if (text[at] != '\\') {
      content += text[at];
    } else if (const size_t index = kEscapes.find(text[++at]); index != std::string_view::npos) {
      content += kMeanings[index];
    } else {
      const Span escape{span.offset + at - 1, 2};
      reporter.fail(escape, fmt::format("{} is not an escape", reporter.quote(escape)),
                    "write a backslash as `\\\\`");
    }
  }
  return content;
}

class ClauseBuilder {
 public:
  explicit ClauseBuilder(const Reporter& reporter) : reporter_(reporter), chain_(reporter) {}

  ast::Clause clause(DatalogParser::ClauseContext* tree) {
    ast::Clause clause{.span = spanOf(tree)};
    chain_.forEachOperand(tree->heads, [&](auto* head) { clause.heads.push_back(atom(head)); });
    if (tree->dominator) clause.dominator = atom(tree->dominator);
    if (tree->content) clause.body = body(tree->content);
    return clause;
  }

 private:
  /// The operands of a flat term, and how many of them have been read.
  struct Chain {
    const DatalogParser::TermContext& tree;
    std::vector<ast::Term> primaries;
    size_t next = 0;
  };

  std::string_view text(const antlr4::Token* token) const { return reporter_.text(spanOf(token)); }

  ast::Formula body(DatalogParser::BodyContext* tree) {
    ast::Formula any{FormulaForm::Any, spanOf(tree)};
    chain_.forEachOperand(tree->alternatives, [&](auto* conjunction) {
      ast::Formula all{FormulaForm::All, spanOf(conjunction)};
      for (auto* part : conjunction->parts) chain_.addLink(spanOf(part));
      chain_.forEachOperand(conjunction->parts,
                            [&](auto* part) { all.parts.push_back(literal(part)); });
      any.parts.push_back(std::move(all));
    });
    return any;
  }

  ast::Formula literal(DatalogParser::LiteralContext* tree) {
    ast::Formula formula{FormulaForm::All};
    if (tree->predicate) {
      formula = atom(tree->predicate);
    } else if (tree->group) {
      formula = body(tree->group);
    } else if (tree->truth) {
      formula.isNegated = text(tree->truth) == "false";
    } else {
      formula.form = FormulaForm::Constraint;
      formula.comparator = comparatorSpelt(text(tree->test ? tree->test : tree->sign->getStart()));
      formula.terms = terms({tree->left, tree->right});
    }
    formula.span = spanOf(tree);
    formula.isNegated ^= tree->negations.size() % 2 == 1;
    return formula;
  }

  ast::Formula atom(DatalogParser::AtomContext* tree) {
    return {.form = FormulaForm::Atom,
            .span = spanOf(tree),
            .relation = buildName(tree->callee, reporter_),
            .terms = terms(tree->arguments->items)};
  }

  std::vector<ast::Term> terms(const std::vector<DatalogParser::TermContext*>& trees) {
    std::vector<ast::Term> built;
    built.reserve(trees.size());
    chain_.forEachOperand(trees, [&](auto* tree) { built.push_back(term(tree)); });
    return built;
  }

  ast::Term term(DatalogParser::TermContext* tree) {
    for (auto* infix : tree->infixes) chain_.addLink(spanOf(infix));
    Chain chain{*tree};
    chain_.forEachOperand(tree->operands,
                          [&](auto* operand) { chain.primaries.push_back(primary(operand)); });
    for (auto* operand : tree->operands) {
      for (auto* prefix : operand->prefixes) chain_.addLink(spanOf(prefix));
    }
    return operation(chain, 1);
  }

  std::optional<Functor> nextInfix(const Chain& chain) const {
    if (chain.next > chain.tree.infixes.size()) return std::nullopt;
    return functorSpelt(text(chain.tree.infixes[chain.next - 1]->getStart()));
  }

  ast::Term operation(Chain& chain, int weakest) const {
    ast::Term left = signedPower(chain);
    while (const auto infix = nextInfix(chain)) {
      if (precedenceOf(*infix) < weakest) break;
      left = binary(*infix, std::move(left), operation(chain, precedenceOf(*infix) + 1));
    }
    return left;
  }

  /// `^` binds to the right, and tighter than the signs before its base.
  ast::Term signedPower(Chain& chain) const {
    const auto& prefixes = chain.tree.operands[chain.next]->prefixes;
    ast::Term value = std::move(chain.primaries[chain.next++]);
    if (nextInfix(chain) == Functor::Power) {
      value = binary(Functor::Power, std::move(value), signedPower(chain));
    }
    for (size_t i = prefixes.size(); i-- > 0;) {
      value = prefixed(prefixes[i]->getStart(), std::move(value));
    }
    return value;
  }

  static ast::Term binary(Functor functor, ast::Term left, ast::Term right) {
    ast::Term call{
        .form = TermForm::Call, .span = between(left.span, right.span), .functor = functor};
    call.operands.push_back(std::move(left));
    call.operands.push_back(std::move(right));
    return call;
  }

  ast::Term prefixed(const antlr4::Token* prefix, ast::Term operand) const {
    const Span span = between(spanOf(prefix), operand.span);
    const bool isMinus = text(prefix) == "-";
    const bool isNumeral = operand.form == TermForm::Integer || operand.form == TermForm::Float;
    // The least number fits only together with its sign.
    if (isMinus && isNumeral && !operand.name.text.starts_with('-')) {
      return {operand.form, span, {"-" + operand.name.text, span}};
    }
    ast::Term call{.form = TermForm::Call,
                   .span = span,
                   .functor = isMinus ? Functor::Negate : functorSpelt(text(prefix))};
    call.operands.push_back(std::move(operand));
    return call;
  }

  ast::Term primary(DatalogParser::OperandContext* tree) {
    if (tree->simple) {
      return {formOf(tree->simple), spanOf(tree->simple), buildName(tree->simple, reporter_)};
    }
    if (tree->aggregation) return aggregate(tree->aggregation);
    if (tree->inner && !tree->cast && !tree->extreme) return term(tree->inner);

    ast::Term built{TermForm::Call, spanOf(tree)};
    std::vector<DatalogParser::TermContext*> operands;
    if (tree->arguments) operands = tree->arguments->items;
    if (tree->inner) operands.insert(operands.begin(), tree->inner);
    built.operands = terms(operands);
    if (tree->record) {
      built.form = TermForm::Record;
    } else if (tree->callee) {
      built.form = tree->cast ? TermForm::Cast : TermForm::Branch;
      built.name = buildName(tree->callee, reporter_);
    } else if (tree->dollar) {
      built.functor = Functor::Counter;
    } else if (const auto name = text(tree->extreme ? tree->extreme : tree->function->getStart());
               name == "range") {
      built.form = TermForm::Range;
    } else {
      built.functor = functorSpelt(name);
    }
    return built;
  }

  TermForm formOf(const antlr4::Token* token) const {
    switch (token->getType()) {
      case DatalogParser::Name: return TermForm::Variable;
      case DatalogParser::Integer: return TermForm::Integer;
      case DatalogParser::Unsigned: return TermForm::Unsigned;
      case DatalogParser::Float: return TermForm::Float;
      case DatalogParser::String: return TermForm::String;
      default: return text(token) == "_" ? TermForm::Wildcard : TermForm::Nil;
    }
  }

  ast::Term aggregate(DatalogParser::AggregateContext* tree) {
    ast::Term built{.form = TermForm::Aggregate,
                    .span = spanOf(tree),
                    .aggregator = aggregatorSpelt(text(tree->getStart()))};
    if (tree->term()) built.operands.push_back(term(tree->term()));
    built.body.push_back(tree->body() ? body(tree->body()) : atom(tree->atom()));
    return built;
  }

  const Reporter& reporter_;
  ChainLimit chain_;
};

}  // namespace

ast::Clause buildClause(DatalogParser::ClauseContext* tree, const Reporter& reporter) {
  return ClauseBuilder(reporter).clause(tree);
}

ast::Name buildName(DatalogParser::NameContext* tree, const Reporter& reporter) {
  ast::Name name{.span = spanOf(tree)};
  for (const antlr4::Token* part : tree->parts) {
    if (!name.text.empty()) name.text += '.';
    name.text += reporter.text(spanOf(part));
  }
  return name;
}

ast::Name buildName(const antlr4::Token* token, const Reporter& reporter) {
  const Span span = spanOf(token);
  if (token->getType() == DatalogParser::String) return {unescapedString(reporter, span), span};
  return {std::string(reporter.text(span)), span};
}

}  // namespace trivium::frontend::datalog
