// The runtime's functions on texts, for the executors of Spark.

#include <algorithm>

#include "driver/database/data_files.h"
#include "driver/typed_errors.h"
#include "runtime/exec/tables/fold.h"
#include "runtime/values/sort_key.h"
#include "trivium/sql.h"

namespace trivium {
namespace {

/// An evaluator without data.
struct Calculator {
  rt::Value valueOf(const std::string& text) {
    return text.empty() ? rt::Value() : terms.value(terms.intern(text));
  }

  std::string textOf(rt::Value value) {
    std::string text;
    if (value.tag.kind != rt::Kind::Unbound) rt::appendText(text, evaluator.settle(value), terms);
    evaluator.releaseScratch();
    return text;
  }

  const rt::Dictionary noData;
  rt::QueryTerms terms{noData};
  rt::EvaluationContext context{terms};
  rt::Evaluator evaluator{context};
};

class QuadTexts final : public rt::QuadSink {
 public:
  rt::Dictionary& dictionary() override { return dictionary_; }
  void declarePrefix(std::string_view /*name*/, std::string_view /*iri*/) override {}
  void add(const rt::Quad& quad) override {
    const std::array terms = {quad.subject, quad.predicate, quad.object, quad.graph};
    for (size_t i = 0; i < terms.size(); ++i)
      columns[i].emplace_back(terms[i] == rt::TermId::Unbound ? "" : dictionary_.text(terms[i]));
  }

  std::array<TermTexts, 4> columns;

 private:
  rt::Dictionary dictionary_;
};

}  // namespace

TermTexts callOnRows(const std::string& function, const std::vector<TermTexts>& columns,
                     size_t rows) {
  const bool isTruth = function == "truth";
  const Function known = functionNamed(isTruth ? "str" : function).value_or(Function::And);
  if (known < Function::Equal || columns.size() < signatureOf(known).minArguments ||
      columns.size() > signatureOf(known).maxArguments)
    throw UsageError(
        {.message = "the runtime has no function `" + function + "` of so many arguments"});
  Calculator calculator;
  TermTexts results;
  std::vector<rt::Value> arguments(columns.size());
  for (size_t row = 0; row < rows; ++row) {
    for (size_t i = 0; i < columns.size(); ++i)
      arguments[i] = calculator.valueOf(columns[i].at(row));
    results.push_back(calculator.textOf(isTruth ? calculator.evaluator.truth(arguments.front())
                                                : calculator.evaluator.call(known, arguments)));
  }
  return results;
}

TermTexts foldGroups(const std::string& reducer, const std::string& separator,
                     const std::vector<TermTexts>& groups) {
  const bool adds = reducerNamed(reducer) == Reducer::Sum;
  const resource::Accumulator accumulator{reducerNamed(reducer).value_or(Reducer::Concat),
                                          separator.empty() ? "" : TermView(separator).content()};
  Calculator calculator;
  rt::Folder folder(calculator.evaluator);
  TermTexts results;
  for (const TermTexts& group : groups) {
    rt::Value state = adds ? rt::integerValue(0) : rt::Value();
    for (const std::string& text : group)
      state = folder.add(accumulator, state, calculator.valueOf(text));
    results.push_back(calculator.textOf(folder.result(accumulator, state)));
    folder.forget();
  }
  return results;
}

std::vector<std::string> sortKeysOf(const TermTexts& terms, bool isReversed) {
  Calculator calculator;
  rt::Workspace space(calculator.terms);
  std::vector<std::string> keys;
  for (const std::string& text : terms) {
    std::string& key = keys.emplace_back(rt::sortKeyOf(space, calculator.valueOf(text)));
    if (isReversed)
      std::ranges::transform(key, key.begin(), [](char byte) { return static_cast<char>(~byte); });
    space.release();
  }
  return keys;
}

std::array<TermTexts, 4> readLines(const DataSource& lines) {
  QuadTexts texts;
  const std::vector sources = {lines};
  blaming<DataError>([&] { rt::readFile(filesFor(sources).front(), texts); });
  return std::move(texts.columns);
}

}  // namespace trivium
