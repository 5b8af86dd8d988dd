#pragma once

#include <string>
#include <vector>

#include "runtime/values/evaluator.h"

namespace trivium::test {

/// Applies functions to terms in a short notation, in which it also answers:
///
///   'abc'  'abc'@en  <x:a>  _:b  true  7  7.0  7.0E0  2000-01-01^date  error
///
/// Nothing in quotes is escaped, and `^` is followed by a datatype's name in XML Schema.
class Calculator {
 public:
  /// Also checks that arguments without ids, as other functions give them, have the same result.
  std::string operator()(Function function, const std::vector<std::string>& arguments);
  std::string cast(const std::string& term, std::string_view type);

  rt::Value value(const std::string& term);
  std::string show(rt::Value value);
  rt::Evaluator& evaluator() { return evaluator_; }

 private:
  rt::Value computed(rt::Value stored);

  rt::Dictionary data_;
  rt::QueryTerms terms_{data_};
  rt::EvaluationContext context_{terms_};
  rt::Evaluator evaluator_{context_};
  rt::Workspace space_{terms_};
};

}  // namespace trivium::test
