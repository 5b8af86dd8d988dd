#pragma once

// The constants of a plan, any of which may be a parameter (support/parameter.h).

#include <functional>
#include <set>
#include <vector>

#include "ir/algebra.h"
#include "support/parameter.h"

namespace trivium::ir {

Plan mapTerms(const Plan& plan, const std::function<Term(const Term&)>& change);
std::set<Term> termsOf(const Plan& plan);

// Each of these has all of `rows` or none. It tests at run time only what is not known now.

Plan ifAmong(const Term& term, const std::vector<Term>& candidates, const Plan& rows);
Plan unlessAmong(const Term& term, const std::vector<Term>& candidates, const Plan& rows);

}  // namespace trivium::ir
