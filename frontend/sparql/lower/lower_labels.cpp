#include "frontend/sparql/lower/lower_labels.h"

#include "frontend/sparql/wikidata/wikidata.h"

namespace trivium::frontend::sparql {
namespace {

Expr replaced(Expr text, std::string_view pattern, std::string_view replacement) {
  return ir::call(Function::Replace,
                  {std::move(text), stringConstant(pattern), stringConstant(replacement)});
}

/// As `,de,en,`. Wikidata's page puts its reader's language for `[AUTO_LANGUAGE]`. Here that is
/// English, after all that are named.
Expr listOfLanguages(const Labels& labels) {
  std::vector<Expr> parts = {stringConstant(",")};
  for (const Node& list : labels.languages)
    parts.insert(parts.end(),
                 {ir::call(Function::Str, {valueOf(operandOf(list))}), stringConstant(",")});
  const Expr list = replaced(
      ir::call(Function::LCase, {ir::call(Function::Concat, std::move(parts))}), "\\s", "");
  return replaced(list, R"(\[auto_language\](.*))", "$1en,");
}

/// For each of the `keys`, an entity and a list, the text in the first language that has one.
Plan bestTexts(const Plan& keys, const Var& entity, const Var& list, Labels::Kind kind,
               const Var& best) {
  const Var text = ir::freshName("text"), language = ir::freshName("language"),
            rank = ir::freshName("rank");
  Plan texts = ir::join({keys, Plan(ir::Scan{entity, wikidata::predicateFor(kind), text})});
  texts = ir::extend(texts, language, ir::call(Function::Lang, {ir::column(text)}));
  const Expr entry =
      ir::call(Function::Concat, {stringConstant(","), ir::column(language), stringConstant(",")});
  texts = ir::filter(texts, ir::allOf({ir::call(Function::HasLang, {ir::column(text)}),
                                       ir::call(Function::Contains, {ir::column(list), entry})}));
  if (kind == Labels::Kind::Aliases) {
    const Var ranked = ir::freshName("ranked"), joined = ir::freshName("joined");
    texts = ir::extend(texts, ranked,
                       ir::call(Function::Ranked, {ir::column(text), ir::column(text),
                                                   ir::constant(Term::boolean(false))}));
    texts = Plan(ir::Aggregate{texts,
                               {entity, list, language},
                               {{.output = joined,
                                 .reducer = Reducer::SortedConcat,
                                 .input = ranked,
                                 .separator = ", "}}});
    texts = ir::extend(texts, text,
                       ir::call(Function::StrLang, {ir::column(joined), ir::column(language)}));
  }
  texts = ir::extend(
      texts, rank,
      ir::call(Function::StrLen, {ir::call(Function::StrBefore, {ir::column(list), entry})}));
  const Plan first(ir::Slice{Plan(ir::Order{texts, {{rank}, {text}}}), 0, 1, {entity, list}});
  return ir::rename(ir::project(first, {entity, list, text}), {{text, best}});
}

/// What stands for a label that is missing: an entity's identifier, or any other term's text.
Expr identifierOf(const Expr& term) {
  const Expr text = ir::call(Function::Str, {term});
  return ir::call(Function::If, {ir::call(Function::IsIri, {term}),
                                 replaced(text, "^https?://[^/]+/entity/", ""), text});
}

Plan withLookup(const Plan& rows, const Var& list, const Labels::Lookup& lookup) {
  const Var& output = lookup.output.name;
  const Expr subject = valueOf(operandOf(lookup.entity));
  const Var entity = ir::freshName("entity"), best = ir::freshName("best");
  // An unbound cell would join with every entity. No literal is a subject.
  const Plan keyed =
      ir::extend(rows, entity, ir::call(Function::Coalesce, {subject, stringConstant("")}));
  const Plan found = ir::share(keyed, [&](const Plan& shared) {
    return ir::leftJoin(shared, bestTexts(ir::distinct(ir::project(shared, {entity, list})), entity,
                                          list, lookup.kind, best));
  });
  std::vector<Expr> choices = {ir::column(best)};
  if (rows.schema().has(output)) choices.insert(choices.begin(), ir::column(output));
  if (lookup.kind == Labels::Kind::Label) choices.push_back(identifierOf(subject));
  return without(
      without(updated(found, {{output, ir::call(Function::Coalesce, std::move(choices))}}), entity),
      best);
}

}  // namespace

Plan withLabels(const Plan& rows, const Labels& labels) {
  const Var list = ir::freshName("languages");
  const Expr languages =
      ir::call(Function::Coalesce, {listOfLanguages(labels), stringConstant("")});
  const bool isConstant = std::ranges::all_of(labels.languages, termOf);
  Plan plan = isConstant ? ir::join({ir::extend(ir::unit(), list, languages), rows})
                         : ir::extend(rows, list, languages);
  for (const Labels::Lookup& lookup : labels.lookups) {
    if (!plan.schema().binds(lookup.output.name)) plan = withLookup(plan, list, lookup);
  }
  return without(plan, list);
}

}  // namespace trivium::frontend::sparql
