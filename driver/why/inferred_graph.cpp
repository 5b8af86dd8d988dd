#include "driver/why/inferred_graph.h"

#include <algorithm>

#include "driver/query/stages.h"
#include "driver/results/table_builder.h"
#include "driver/why/look_up.h"
#include "ir/build.h"
#include "ir/rules/inference.h"
#include "ir/terms.h"

namespace trivium::proofs {
namespace {

using ir::rules::Pattern;

/// A pattern without its variables.
using Outline = std::array<std::optional<Term>, 3>;

/// No constant unifies with a node that a rule makes, so a blank node is left open too.
Outline outlineOf(const Pattern& pattern) {
  Outline outline;
  for (size_t i = 0; i < outline.size(); ++i) {
    const auto* term = std::get_if<Term>(&pattern[i]);
    if (term && !term->view().isBlank()) outline[i] = *term;
  }
  return outline;
}

Pattern patternFor(const Outline& outline) {
  Pattern pattern;
  for (size_t i = 0; i < outline.size(); ++i)
    pattern[i] = outline[i] ? ir::Operand(*outline[i]) : ir::freshName("any");
  return pattern;
}

class GraphInference {
 public:
  GraphInference(const frontend::rules::WrittenRules& rules, DatabaseState& database,
                 const QueryOptions& options, RunControl& control)
      : written_(rules.rules),
        set_(rules.set),
        database_(database),
        options_(options),
        control_(control) {}

  InferredGraph run(const Triple& goal) && {
    std::set<Outline> matched = {outlineOf({goal[0], goal[1], goal[2]})};
    InferredGraph graph;
    std::map<size_t, Table> tables;
    for (const size_t number : rulesBehind(patternFor(*matched.begin()))) {
      if (const std::optional<ir::Plan>& body = written_[number].plainBody) {
        graph.solutions.emplace(number, *body);
        for (const auto& premise : ir::rules::premisesOf(*body))
          matched.insert(outlineOf(premise.pattern));
      } else {
        tables.emplace(number, settle(set_.rules[number]));
      }
    }
    const Table triples = matchesOf(matched);

    // The labels of new nodes depend on the dictionary, so it grows only after the last query.
    graph.data = database_.current()->successor(rt::Dataset::Terms::Shared);
    rt::ThreadPool pool(database_.threads);
    const Rows rows = rowsOf(triples, graph.data->dictionary());
    rt::Changes changes;
    for (size_t at = 0; at < rows.count; ++at)
      changes.add({rows[at][0], rows[at][1], rows[at][2], TermId::Unbound});
    graph.data->apply(std::move(changes), pool);
    for (const auto& [number, table] : tables) {
      const ir::Plan& body = set_.rules[number].body;
      const std::vector<ir::Var>& columns = body.getIf<ir::Values>()->columns;
      const ir::Relation relation = ir::relationFor("solutions", body, columns);
      rowsOf(table, graph.data->dictionary()).storeIn(*graph.data, relation.name);
      graph.solutions.emplace(number, ir::read(relation, columns));
    }
    // The premises of a settled rule are not among the matches, and their terms need ids too.
    for (const auto& [number, solutions] : graph.solutions) {
      for (const Pattern& head : set_.rules[number].head) {
        for (const Term& term : ir::termsOf(ir::rules::scanOf(head)))
          graph.data->dictionary().intern(term.text());
      }
    }
    return graph;
  }

 private:
  /// One that runs once comes before all that read it.
  std::vector<size_t> rulesBehind(const Pattern& goal) const {
    const ir::rules::HeadIndex heads(set_.rules);
    std::set<size_t> found;
    for (std::vector<Pattern> waiting = {goal}; !waiting.empty();) {
      const Pattern pattern = std::move(waiting.back());
      waiting.pop_back();
      for (const ir::rules::Conclusion& each : heads.unifyingWith(pattern)) {
        if (!found.insert(each.rule).second) continue;
        for (const auto& premise : ir::rules::premisesOf(set_.rules[each.rule].body))
          waiting.push_back(premise.pattern);
      }
    }
    std::vector<size_t> rules(found.begin(), found.end());
    std::ranges::sort(rules, {}, [&](size_t rule) {
      return std::tuple(set_.strata[rule], !set_.rules[rule].runsOnce, rule);
    });
    return rules;
  }

  Table answer(ir::Query query) const {
    Table all;
    TableBuilder builder(ResultForm::Solutions, {}, ~size_t{0},
                         [&](Table rows) { all = std::move(rows); });
    Stages(database_, {ir::rules::withRules(std::move(query), set_)}, options_)
        .run(builder, control_);
    control_.forgetResultRows();
    return all;
  }

  /// Puts a rule's solutions in place of its body, so that what it makes, such as a UUID, is the
  /// same for all later queries.
  Table settle(ir::rules::Rule& rule) const {
    ir::Values values{rule.body.schema().names()};
    ir::Query query{ir::distinct(rule.body)};
    for (const ir::Var& name : values.columns) query.outputs.push_back({name, name});
    Table table = answer(std::move(query));
    for (const Table::Row row : table) {
      auto& cells = values.rows.emplace_back(values.columns.size());
      for (size_t i = 0; i < cells.size(); ++i) {
        if (const auto term = row[i]) cells[i] = Term::fromText(std::string(term->text()));
      }
    }
    rule.body = ir::Plan(std::move(values));
    return table;
  }

  Table matchesOf(const std::set<Outline>& outlines) const {
    std::vector<ir::Plan> parts;
    for (const Outline& outline : outlines) {
      const Pattern pattern = patternFor(outline);
      parts.push_back(ir::select(ir::rules::scanOf(pattern), {{"s", ir::valueOf(pattern[0])},
                                                              {"p", ir::valueOf(pattern[1])},
                                                              {"o", ir::valueOf(pattern[2])}}));
    }
    return answer(
        {ir::unionOf(parts), ResultForm::Solutions, {{"s", "s"}, {"p", "p"}, {"o", "o"}}});
  }

  static Rows rowsOf(const Table& table, rt::Dictionary& dictionary) {
    std::vector<TermId> ids(table.codeCount());
    for (Table::Code code = 1; code < ids.size(); ++code)
      ids[code] = dictionary.intern(table.term(code).text());
    Rows rows{table.columns.size(), table.rowCount};
    for (size_t row = 0; row < rows.count; ++row) {
      for (const Table::Column& column : table.columns)
        rows.cells.push_back(ids[column.cells[row]]);
    }
    return rows;
  }

  const std::vector<frontend::rules::WrittenRule>& written_;
  ir::rules::RuleSet set_;
  DatabaseState& database_;
  const QueryOptions& options_;
  RunControl& control_;
};

}  // namespace

InferredGraph inferFor(const Triple& goal, const frontend::rules::WrittenRules& rules,
                       DatabaseState& database, const QueryOptions& options, RunControl& control) {
  return GraphInference(rules, database, options, control).run(goal);
}

}  // namespace trivium::proofs
