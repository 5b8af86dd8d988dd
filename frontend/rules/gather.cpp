#include "frontend/rules/gather.h"

#include <fmt/core.h>

#include <deque>
#include <filesystem>

#include "frontend/common/source_file.h"
#include "frontend/rules/check.h"
#include "frontend/rules/cycle.h"
#include "frontend/rules/lower.h"
#include "frontend/rules/parse.h"
#include "ir/terms.h"
#include "support/iri.h"
#include "support/text.h"
#include "support/url.h"

namespace trivium::frontend::rules {
namespace {

namespace fs = std::filesystem;

/// Each pair of them may be a dependency.
constexpr size_t kMostRules = 10'000;

/// One text, with names of its own.
struct Text {
  Text(const Source& source, Options given)
      : options(std::move(given)), reading(source, options, Names::Parameters::Required) {}

  Options options;
  Reading reading;
  Document document;
};

fs::path localPathOf(const sparql::Constant& import, const Reporter& reporter) {
  const std::string iri = import.term.view().content();
  const std::string lower = asciiLower(iri);
  for (const std::string_view start : {"file:///", "file://localhost/", "file:/"}) {
    if (lower.starts_with(start) && !lower.substr(start.size()).starts_with('/'))
      return percentDecoded(iri.substr(0, iri.find('#')).substr(start.size() - 1));
  }
  reporter.fail(import.span,
                fmt::format("cannot import {}: it is not a local file", import.term.text()),
                "IMPORTS fetches nothing; save the rules, and name that file relative to this one");
}

Source sourceAt(const fs::path& path, Span span, const Reporter& reporter) {
  auto read = readSourceFile(path);
  if (const auto* cause = std::get_if<std::string>(&read)) {
    reporter.fail(span, fmt::format("cannot import `{}`: {}", path.string(), *cause),
                  "a relative IRI starts from the importing file, or from its BASE");
  }
  return std::get<Source>(std::move(read));
}

class Gatherer {
 public:
  explicit Gatherer(Reading& query) : query_(query), options_(query.names.options()) {}

  /// The query's own text.
  void addOwn() {
    if (options_.isFromFile) isNew(query_.source.name);
    const bool lacksBase = options_.isFromFile && options_.baseIri.empty();
    const Text& text =
        add(query_.source, lacksBase ? fileIri(query_.source.name) : options_.baseIri);
    for (const auto& [prefix, iri] : text.reading.names.prefixes())
      query_.names.declarePrefix(prefix, iri, {});
    if (!options_.isFromFile && !options_.mayImport) refuseImports(text);
  }

  ir::rules::RuleSet finish(const TextVisitor& visit = {}) && {
    for (const auto& [source, isFromFile] : options_.rules) {
      if (isFromFile && !isNew(source.name)) continue;
      const Text& text = add(source, isFromFile ? fileIri(source.name) : options_.baseIri);
      if (!isFromFile && !options_.mayImport) refuseImports(text);
    }
    // Imports join the queue.
    for (size_t number = 0; number < texts_.size(); ++number) {
      addImportsOf(texts_[number]);
      const size_t first = rules_.size();
      lowerAll(texts_[number], number);
      if (visit) visit(texts_[number].document, first, texts_[number].reading);
    }
    auto ordered = ir::rules::stratify(std::move(rules_));
    if (const auto* cycle = std::get_if<ir::rules::Cycle>(&ordered)) failOnCycle(*cycle, origins_);
    return std::get<ir::rules::RuleSet>(std::move(ordered));
  }

 private:
  bool isNew(const fs::path& file) {
    std::error_code failure;
    const fs::path real = fs::canonical(file, failure);
    return files_.insert(failure ? file : real).second;
  }

  const Text& add(const Source& source, std::string base) {
    Options own{.baseIri = std::move(base), .prefixes = options_.prefixes};
    if (options_.postponement) own.postponement = {{}, options_.postponement->likelyPrefixes};
    Text& text = texts_.emplace_back(source, std::move(own));
    // Which heads a pattern unifies with can be told only from IRIs.
    text.reading.names.stopWaiting();
    text.document = parse(text.reading.reporter, text.reading.names);
    query_.names.assumeAsIn(text.reading.names);
    return text;
  }

  static void refuseImports(const Text& text) {
    if (text.document.imports.empty()) return;
    const sparql::Constant& import = text.document.imports.front();
    text.reading.reporter.fail(
        import.span,
        fmt::format("cannot import {}: IMPORTS is not allowed in this text", import.term.text()),
        "only rules that come from a local file may import others; write the rules out here");
  }

  void addImportsOf(const Text& text) {
    for (const sparql::Constant& import : text.document.imports) {
      const fs::path path = localPathOf(import, text.reading.reporter);
      if (isNew(path))
        add(sourceAt(path, import.span, text.reading.reporter), fileIri(path.string()));
    }
  }

  void lowerAll(Text& text, size_t number) {
    Reporter& reporter = text.reading.reporter;
    for (const Rule& rule : text.document.rules) {
      if (origins_.size() == kMostRules) {
        reporter.exceedLimit(rule.span,
                             fmt::format("there are more rules than the limit of {}", kMostRules),
                             "where rules differ only in their terms, state those in DATA and join "
                             "them in one rule");
      }
      check(rule, reporter);
      origins_.emplace(rules_.size(), Origin{&rule, &reporter});
      rules_.push_back(lower(rule, rules_.size(), reporter));
    }
    std::ranges::move(lowerFacts(text.document.facts, number), std::back_inserter(rules_));
    for (const Diagnostic& warning : reporter.warnings()) query_.reporter.warn(warning);
  }

  Reading& query_;
  const Options& options_;
  std::deque<Text> texts_;
  std::set<fs::path> files_;
  std::vector<ir::rules::Rule> rules_;
  std::map<size_t, Origin> origins_;
};

}  // namespace

ir::rules::RuleSet rulesFor(Reading& query, const TextVisitor& visit) {
  return Gatherer(query).finish(visit);
}

ir::rules::RuleSet rulesIn(Reading& text) {
  Gatherer gatherer(text);
  gatherer.addOwn();
  return std::move(gatherer).finish();
}

void excuseInferred(std::vector<Mention>& mentions, const ir::rules::RuleSet& set) {
  using enum Mention::Role;
  std::set<Term> made;
  std::set<Mention::Role> excused;
  for (const ir::rules::Rule& rule : set.rules) {
    made.merge(ir::termsOf(rule.body));
    if (rule.runsOnce) excused.insert(Node);
    if (ir::rules::premisesOf(rule.body).empty()) excused.insert(DefaultGraph);
    for (const ir::rules::Pattern& head : rule.head) {
      made.merge(ir::termsOf(ir::rules::scanOf(head)));
      if (std::holds_alternative<ir::Var>(head[1])) excused.insert(Predicate);
      if (rule.runsOnce && std::holds_alternative<ir::Var>(head[2])) excused.insert(Class);
    }
  }
  std::erase_if(mentions, [&](const Mention& each) {
    return excused.contains(each.role) ||
           (each.term && each.role != Graph && each.role != MadeGraph && made.contains(*each.term));
  });
  for (const Term& term : made) {
    if (term.view().isIri()) mentions.push_back({MadeTerm, term});
  }
}

}  // namespace trivium::frontend::rules
