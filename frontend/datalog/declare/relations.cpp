#include "frontend/datalog/declare/relations.h"

#include <algorithm>

#include "frontend/datalog/declare/channels.h"
#include "frontend/datalog/wording.h"

namespace trivium::frontend::datalog {
namespace {

class RelationDeclarer {
 public:
  RelationDeclarer(const Types& types, const Listing& listing, Reporter& reporter)
      : types_(types), listing_(listing), reporter_(reporter), relations_{{reporter, "relation"}} {}

  void declare(const ast::Relation& written, const Scope& scope) {
    const ast::Name& name = relations_.names[relations_.names.declare(written.name, scope)];
    types_.names().refuseClash(name, "relation");
    checkDistinct(written.columns, "column", reporter_);
    Relation relation{.name = name.text,
                      .isEquivalence = written.isEquivalence,
                      .place = listing_.placeOf(name.span)};
    Relations::Details details{.isInline = written.isInline};
    for (const ast::Field& column : written.columns) {
      details.columns.push_back(types_.find(column.type, scope));
      relation.columns.push_back({column.name.text, details.columns.back().type});
    }
    for (const auto& key : written.choiceKeys) relation.choiceKeys.push_back(keyOf(key, relation));
    if (written.isEquivalence) checkEquivalence(name, details.columns);
    relations_.checked.push_back(std::move(relation));
    relations_.details.push_back(std::move(details));
  }

  void obey(const ast::Directive& directive, const Scope& scope) {
    using Form = ast::Directive::Form;
    const RelationId id = relations_.names.find(directive.relation, scope);
    Relation& relation = relations_.checked[id];
    if (directive.form == Form::Input || directive.form == Form::Output) {
      auto& channels = directive.form == Form::Input ? relation.inputs : relation.outputs;
      channels.push_back(channelOf(directive, relation, reporter_));
      channels.back().place = listing_.placeOf(directive.relation.span);
      return;
    }
    const bool isLimit = directive.form == Form::LimitSize;
    const auto [first, isNew] = given_.try_emplace({id, &scope, isLimit}, directive.relation.span);
    if (!isNew) {
      reporter_.fail(directive.relation.span,
                     fmt::format("`{}` is given twice for `{}`",
                                 isLimit ? ".limitsize" : ".printsize", relation.name),
                     "remove one of them", {first->second, "also given here"});
    }
    if (isLimit) relation.sizeLimit = sizeLimitOf(directive, reporter_);
    relation.printsSize |= !isLimit;
  }

  Relations relations() && { return std::move(relations_); }

 private:
  std::vector<size_t> keyOf(const std::vector<ast::Name>& key, const Relation& relation) const {
    std::vector<std::string> columns;
    columns.reserve(relation.columns.size());
    for (const Field& column : relation.columns) columns.push_back(column.name);
    std::set<size_t> positions;
    for (const ast::Name& name : key) {
      const auto found = std::ranges::find(columns, name.text);
      if (found == columns.end()) {
        reporter_.fail(name.span, fmt::format("`{}` has no column `{}`", relation.name, name.text),
                       suggestName(name.text, columns));
      }
      positions.insert(found - columns.begin());
    }
    return {positions.begin(), positions.end()};
  }

  void checkEquivalence(const ast::Name& name, const std::vector<Domain>& columns) const {
    constexpr const char* kHelp = "an `eqrel` has two columns of one type";
    if (columns.size() != 2) {
      reporter_.fail(
          name.span,
          fmt::format("the equivalence `{}` has {}", name.text, countOf(columns.size(), "column")),
          kHelp);
    }
    if (!types_.isWithin(columns[0], columns[1]) || !types_.isWithin(columns[1], columns[0])) {
      reporter_.fail(name.span,
                     fmt::format("the equivalence `{}` relates `{}` to `{}`", name.text,
                                 columns[0].name, columns[1].name),
                     kHelp);
    }
  }

  const Types& types_;
  const Listing& listing_;
  Reporter& reporter_;
  Relations relations_;
  std::map<std::tuple<RelationId, const Scope*, bool>, Span> given_;
};

}  // namespace

Relations declareRelations(const std::vector<Scope>& scopes, const Types& types,
                           const Listing& listing, Reporter& reporter) {
  RelationDeclarer declarer(types, listing, reporter);
  for (const Scope& scope : scopes) {
    for (const ast::Relation& relation : scope.content->relations)
      declarer.declare(relation, scope);
  }
  for (const Scope& scope : scopes) {
    for (const ast::Directive& directive : scope.content->directives)
      declarer.obey(directive, scope);
  }
  return std::move(declarer).relations();
}

}  // namespace trivium::frontend::datalog
