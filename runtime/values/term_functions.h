#pragma once

// SPARQL's functions that take terms apart and put them together.

#include <span>

#include "runtime/values/workspace.h"
#include "support/function.h"

namespace trivium::rt {

/// The effective boolean value of any value: a Boolean, or an error.
Value effectiveBoolean(Workspace& space, Value value);
/// For IsIri to IsString, Str, Lang and Datatype, on a bound value.
Value inspectTerm(Workspace& space, Function function, Value value);

Value makeIri(Workspace& space, const Text& reference, std::string_view base);
Value withDatatype(Workspace& space, Value lexical, Value datatype);
Value withLanguage(Workspace& space, Value content, Value language);
Value withLanguage(Workspace& space, Value content, Value language, Value direction);
Value makeTriple(Workspace& space, Value subject, Value predicate, Value object);
Value partOfTriple(Workspace& space, Value triple, size_t position);
/// A blank node whose label is a hash of the arguments, so that threads need not share a table.
Value skolemNode(Workspace& space, std::span<const Value> arguments, uint64_t seed);

}  // namespace trivium::rt
