#pragma once

// Settles what a query has left open, once a run has its data and parameters. `outside` are the
// prefixes that the query does not declare itself. Nothing here needs ANTLR.

#include "frontend/open_names.h"
#include "trivium/data_table.h"

namespace trivium::frontend {

/// By the name of its parameter, each a term as the query would spell it.
using Values = std::map<std::string, std::string>;

/// What the placeholders stand for. Throws Error if a prefix is missing, or makes an assumption of
/// the compiler false.
Substitution settleNames(const OpenNames& open, const Prefixes& outside);
/// The same as a guess, with a parameter for any that `outside` does not settle.
Substitution likelyTerms(const OpenNames& open, const Prefixes& outside);
/// Whether those that `outside` settles would stay different IRIs.
bool staysApart(const OpenNames& open, const Prefixes& outside);

/// Throws Error unless each parameter has a value, and all are well formed.
void checkValues(const OpenNames& open, const Values& values);
/// Only the second of those.
void checkSpelling(const OpenNames& open, const Values& values);
Substitution settleParameters(const OpenNames& open, const Values& values, const Prefixes& outside,
                              const std::string& baseIri);

/// An absent cell is UNDEF.
using TermRows = std::vector<std::vector<std::optional<Term>>>;
TermRows termsIn(const ValueTable& table, const Prefixes& prefixes, const std::string& baseIri);
/// The rows of `table`, if there is one, in the order of the columns that the query awaits.
TermRows settleValues(const OpenNames& open, const ValueTable* table, const Prefixes& outside,
                      const std::string& baseIri);

/// Those that the placeholders wait for, and that have no customary meaning.
std::set<std::string> openPrefixes(const OpenNames& open);
/// The declared ones, then `outside`, then the built-in ones.
Prefixes prefixesInForce(const OpenNames& open, const Prefixes& outside);

}  // namespace trivium::frontend
