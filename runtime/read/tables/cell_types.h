#pragma once

// What the cells of a table stand for.

#include "runtime/read/tables/delimited_table.h"

namespace trivium::rt {

enum class ColumnType { Integer, Decimal, Double, Boolean, Date, DateTime, String, Node };

/// For each column: Node if the options say so, and else what all its cells are. Warns of those
/// that stay strings because they are ambiguous, and of rows that seem cut short.
std::vector<ColumnType> typesOf(DelimitedTable& table, const TableOptions& options,
                                const Warn& warn);

/// `cell` is not empty, and fits the type, which is not Node.
void appendCell(std::string& out, std::string_view cell, ColumnType type);
/// The term that a name of a node or a column stands for.
void appendName(std::string& out, std::string_view name, std::string_view prefix);
/// Whether the name stands for itself.
bool isWholeIri(std::string_view name);
/// With the bytes percent-encoded that could not stand in an IRI.
void appendEncoded(std::string& out, std::string_view name);

}  // namespace trivium::rt
