#include "frontend/datalog/syntax/parse.h"

#include <DatalogLexer.h>
#include <fmt/core.h>

#include <map>

#include "frontend/common/parsing.h"
#include "frontend/datalog/syntax/build_clause.h"
#include "frontend/datalog/syntax/words.h"

namespace trivium::frontend::datalog {
namespace {

using Parser = DatalogParser;

class ProgramBuilder {
 public:
  explicit ProgramBuilder(const Reporter& reporter) : reporter_(reporter) {}

  ast::Program program(Parser::ProgramContext* tree) const {
    ast::Program program;
    for (auto* statement : tree->statements) add(statement, program.top);
    for (auto* pragma : tree->pragmas) {
      program.pragmas.push_back(
          {name(pragma->setting), pragma->value ? name(pragma->value) : ast::Name()});
    }
    return program;
  }

 private:
  ast::Name name(const antlr4::Token* token) const { return buildName(token, reporter_); }
  ast::Name name(antlr4::tree::TerminalNode* node) const { return name(node->getSymbol()); }
  ast::Name name(Parser::NameContext* tree) const { return buildName(tree, reporter_); }

  template <class Tree>
  std::vector<ast::Name> names(const std::vector<Tree*>& trees) const {
    std::vector<ast::Name> built;
    built.reserve(trees.size());
    for (Tree* tree : trees) built.push_back(name(tree));
    return built;
  }

  void add(Parser::StatementContext* tree, ast::Component& into) const {
    if (auto* clause = tree->clause())
      return into.clauses.push_back(buildClause(clause, reporter_));
    if (tree->relation()) return addRelations(tree->relation(), into);
    if (tree->directive()) return addDirectives(tree->directive(), into);
    if (tree->type()) return into.types.push_back(type(tree->type()));
    if (tree->component()) return into.components.push_back(component(tree->component()));
    into.instances.push_back(
        {name(tree->instance()->Name()), signature(tree->instance()->signature())});
  }

  ast::Component component(Parser::ComponentContext* tree) const {
    ast::Component built{.signature = signature(tree->own), .overridden = names(tree->overridden)};
    for (auto* base : tree->bases) built.bases.push_back(signature(base));
    for (auto* statement : tree->statements) add(statement, built);
    return built;
  }

  ast::Signature signature(Parser::SignatureContext* tree) const {
    return {name(tree->own), names(tree->parameters)};
  }

  ast::Type type(Parser::TypeContext* tree) const {
    ast::Type built{ast::Type::Form::Subtype, name(tree->Name())};
    Parser::DefinitionContext* definition = tree->definition();
    if (tree->base) {
      built.members = {name(tree->base)};
    } else if (!definition) {
      built.members = {{tree->NumberType() ? "number" : "symbol", built.name.span}};
    } else if (definition->fields()) {
      built.form = ast::Type::Form::Record;
      built.branches = {{.fields = fields(definition->fields())}};
    } else {
      built.members = names(definition->name());
      built.form = built.members.empty() ? ast::Type::Form::Adt : ast::Type::Form::Union;
      for (auto* branch : definition->branch()) {
        built.branches.push_back({name(branch->Name()), fields(branch->fields())});
      }
    }
    return built;
  }

  std::vector<ast::Field> fields(Parser::FieldsContext* tree) const {
    std::vector<ast::Field> built;
    for (auto* field : tree->field()) built.push_back({name(field->Name()), name(field->name())});
    return built;
  }

  std::map<std::string, Span> qualifiers(Parser::RelationContext* tree) const {
    std::map<std::string, Span> given;
    std::optional<Span> structure;
    for (auto* qualifier : tree->qualifier()) {
      const auto [word, span] = name(qualifier->getStart());
      if (!given.emplace(word, span).second) {
        reporter_.fail(span, fmt::format("the qualifier `{}` is given twice", word));
      }
      if (word != "brie" && word != "btree" && word != "btree_delete" && word != "eqrel") continue;
      if (structure) {
        reporter_.fail(
            span,
            fmt::format("a relation cannot be both {} and `{}`", reporter_.quote(*structure), word),
            "keep one of them");
      }
      structure = span;
    }
    return given;
  }

  void addRelations(Parser::RelationContext* tree, ast::Component& into) const {
    using Form = ast::Directive::Form;
    const auto given = qualifiers(tree);
    ast::Relation relation{.columns = fields(tree->fields()),
                           .isEquivalence = given.contains("eqrel"),
                           .isInline = given.contains("inline"),
                           .isOverridable = given.contains("overridable")};
    for (auto* key : tree->key()) relation.choiceKeys.push_back(names(key->Name()));
    for (const ast::Name& each : names(tree->Name())) {
      relation.name = each;
      into.relations.push_back(relation);
      if (given.contains("input")) into.directives.push_back({Form::Input, each});
      if (given.contains("output")) into.directives.push_back({Form::Output, each});
      if (given.contains("printsize")) into.directives.push_back({Form::PrintSize, each});
    }
  }

  void addDirectives(Parser::DirectiveContext* tree, ast::Component& into) const {
    using Form = ast::Directive::Form;
    const Form form = tree->Input()       ? Form::Input
                      : tree->Output()    ? Form::Output
                      : tree->PrintSize() ? Form::PrintSize
                                          : Form::LimitSize;
    std::vector<ast::Setting> options;
    for (auto* option : tree->option()) {
      options.push_back({name(option->getStart()), name(option->getStop())});
    }
    for (auto* relation : tree->name()) into.directives.push_back({form, name(relation), options});
  }

  const Reporter& reporter_;
};

}  // namespace

ast::Program parse(const Reporter& reporter) {
  const auto adjust = [&](Lexemes& lexemes, const antlr4::dfa::Vocabulary& /*vocabulary*/) {
    settleWords(lexemes, reporter);
  };
  Parsing<Parser> parsing(reporter, scan<DatalogLexer>(reporter.source().text), adjust);
  return ProgramBuilder(reporter).program(
      parsing.run(&Parser::program, Parser::RuleProgram, syntaxWording()));
}

}  // namespace trivium::frontend::datalog
