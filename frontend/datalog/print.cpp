#include "frontend/datalog/print.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>
#include <map>

#include "support/overloaded.h"

namespace trivium::frontend::datalog {
namespace {

template <class Items, class Print>
std::string joined(const Items& items, const Print& print, std::string_view separator = ", ") {
  std::string text;
  for (const auto& item : items) {
    if (&item != &*items.begin()) text += separator;
    text += print(item);
  }
  return text;
}

std::string numeral(Bits bits, TypeId type) {
  if (type == kNumber) return std::to_string(static_cast<int32_t>(bits.value));
  if (type == kUnsigned) return fmt::format("{}u", bits.value);
  const std::string text = fmt::format("{}", std::bit_cast<float>(bits.value));
  return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

class RulePrinter {
 public:
  /// With `=` for binding, it hides which variables are bound where.
  RulePrinter(const Program& program, const std::vector<Field>& variables,
              std::string_view binds = ":=")
      : program_(program), variables_(variables), binds_(binds) {}

  std::string row(RelationId relation, const std::vector<Term>& values) const {
    return fmt::format("{}({})", program_.relations[relation].name, terms(values));
  }

  std::string body(const Body& literals) const {
    return joined(literals, [&](const Literal& each) {
      return std::visit([&](const auto& form) { return literal(form); }, each.form);
    });
  }

 private:
  std::string literal(const Atom& atom) const {
    const auto argument = [&](const std::optional<Term>& each) { return each ? term(*each) : "_"; };
    return fmt::format("{}{}({})", atom.isNegated ? "!" : "",
                       program_.relations[atom.relation].name, joined(atom.arguments, argument));
  }

  std::string literal(const Constraint& constraint) const {
    const auto& [comparator, left, right] = constraint;
    return comparesText(comparator)
               ? fmt::format("{}({}, {})", spellingOf(comparator), term(left), term(right))
               : fmt::format("{} {} {}", term(left), spellingOf(comparator), term(right));
  }

  std::string literal(const Assignment& assignment) const {
    return fmt::format("{} {} {}", name(assignment.result), binds_, term(assignment.value));
  }

  std::string literal(const Unpack& unpack) const {
    return fmt::format("{} {} {}", compound(unpack.value.type, unpack.branch, names(unpack.fields)),
                       binds_, term(unpack.value));
  }

  std::string literal(const Generator& generator) const {
    return fmt::format("{} {} range({})", name(generator.result), binds_,
                       terms(generator.operands));
  }

  std::string literal(const Aggregate& aggregate) const {
    std::string text =
        fmt::format("{} {} {}", name(aggregate.result), binds_, spellingOf(aggregate.aggregator));
    if (aggregate.value) text += " " + name(*aggregate.value);
    const auto list = [&](std::string_view title, const std::vector<VariableId>& ids) {
      if (!ids.empty() && binds_ != "=") text += fmt::format(" {}({})", title, names(ids));
    };
    list("given", aggregate.parameters);
    list("local", aggregate.locals);
    list("witness", aggregate.witnesses);
    list("each", aggregate.counted);
    return fmt::format("{} : {{ {} }}", text, body(aggregate.body));
  }

  const std::string& name(VariableId id) const { return variables_[id].name; }

  std::string names(const std::vector<VariableId>& ids) const {
    return joined(ids, [&](VariableId id) { return name(id); });
  }

  std::string terms(const std::vector<Term>& values) const {
    return joined(values, [&](const Term& each) { return term(each); });
  }

  std::string term(const Term& value) const {
    return std::visit(Overloaded{[&](Variable variable) { return name(variable.id); },
                                 [&](Bits bits) { return numeral(bits, value.type); },
                                 [](const Symbol& symbol) { return inQuotes(symbol.text); },
                                 [](Nil) { return std::string("nil"); },
                                 [&](const Compound& parts) {
                                   return compound(value.type, parts.branch, terms(parts.fields));
                                 },
                                 [&](const Call& each) { return call(each, value.type); }},
                      value.form);
  }

  std::string compound(TypeId type, size_t branch, const std::string& fields) const {
    const std::string& title = program_.types[type].branches[branch].name;
    return title.empty() ? fmt::format("[{}]", fields) : fmt::format("${}({})", title, fields);
  }

  std::string call(const Call& call, TypeId type) const {
    const std::string_view spelling = spellingOf(call.functor);
    if (precedenceOf(call.functor) > 0) {
      return fmt::format("({} {} {})", term(call.operands[0]), spelling, term(call.operands[1]));
    }
    const bool isCast = call.functor == Functor::Reinterpret;
    return fmt::format("{}({}{})", spelling, terms(call.operands),
                       isCast ? ", " + program_.types[type].name : "");
  }

  const Program& program_;
  const std::vector<Field>& variables_;
  std::string_view binds_;
};

std::string printFields(const std::vector<Field>& fields, const Program& program) {
  return joined(fields, [&](const Field& field) {
    return fmt::format("{}: {}", field.name, program.types[field.type].name);
  });
}

std::string printType(const Type& type, const Program& program) {
  const auto branch = [&](const Branch& each) {
    const std::string fields = printFields(each.fields, program);
    return each.name.empty() ? fmt::format("[{}]", fields)
                             : fmt::format("{} {{{}}}", each.name, fields);
  };
  return fmt::format("type {} = {}\n", type.name, joined(type.branches, branch, " | "));
}

std::string printChannel(const Channel& channel, std::string_view direction) {
  std::string text = fmt::format("  {} ", direction);
  text += channel.isStandardStream ? "standard " + inQuotes(channel.name) : inQuotes(channel.file);
  if (channel.format == Channel::Format::Json) text += " json";
  if (channel.format == Channel::Format::Rdf) text += " rdf";
  if (!channel.delimiter.empty()) text += " delimiter " + inQuotes(channel.delimiter);
  if (channel.hasHeaders) text += " headers";
  if (channel.isRfc4180) text += " rfc4180";
  if (channel.isCompressed) text += " compressed";
  if (channel.hasObjectRows) text += " objects";
  if (!channel.columns.empty()) text += fmt::format(" columns {}", fmt::join(channel.columns, ":"));
  return text + '\n';
}

std::string printRelation(RelationId id, const Program& program) {
  const Relation& relation = program.relations[id];
  std::string text =
      fmt::format("relation {}({})", relation.name, printFields(relation.columns, program));
  if (relation.isEquivalence) text += " eqrel";
  for (const auto& key : relation.choiceKeys) {
    text +=
        fmt::format(" key({})", joined(key, [&](size_t i) { return relation.columns[i].name; }));
  }
  if (relation.sizeLimit) text += fmt::format(" limitsize {}", *relation.sizeLimit);
  text += relation.printsSize ? " printsize\n" : "\n";
  for (const Channel& channel : relation.inputs) text += printChannel(channel, "input");
  for (const Channel& channel : relation.outputs) text += printChannel(channel, "output");
  for (const auto& row : relation.facts) {
    text += fmt::format("  fact {}\n", RulePrinter(program, {}).row(id, row));
  }
  return text;
}

std::string printVariables(const Rule& rule, const Program& program) {
  std::map<TypeId, std::vector<std::string_view>> byType;
  for (const Field& variable : rule.variables) byType[variable.type].push_back(variable.name);
  const auto group = [&](const auto& entry) {
    return fmt::format("{}: {}", fmt::join(entry.second, ", "), program.types[entry.first].name);
  };
  return byType.empty() ? "" : fmt::format("  // {}", joined(byType, group, "; "));
}

}  // namespace

std::string inQuotes(std::string_view content) {
  constexpr std::string_view kSpecial = "\"\\\a\b\f\n\r\t\v", kEscapes = "\"\\abfnrtv";
  std::string text = "\"";
  for (const char c : content) {
    const size_t special = kSpecial.find(c);
    if (special != std::string_view::npos) text += '\\';
    text += special == std::string_view::npos ? c : kEscapes[special];
  }
  return text + '"';
}

std::string printAsTest(const Literal& literal, const std::vector<Field>& variables,
                        const Program& program) {
  return RulePrinter(program, variables, "=").body({literal});
}

std::string print(const Rule& rule, const Program& program) {
  const RulePrinter printer(program, rule.variables);
  std::string text = printer.row(rule.relation, rule.head);
  if (rule.dominator) text += " <= " + printer.row(rule.relation, *rule.dominator);
  if (!rule.body.empty()) text += " :- " + printer.body(rule.body);
  return text + '.';
}

std::string print(const Program& program) {
  std::string text;
  if (program.factFolder) text += fmt::format("facts from {}\n", inQuotes(*program.factFolder));
  if (program.outputFolder) text += fmt::format("outputs to {}\n", inQuotes(*program.outputFolder));
  for (const Type& type : program.types) {
    if (!type.branches.empty()) text += printType(type, program);
  }
  for (RelationId id = 0; id < program.relations.size(); ++id) text += printRelation(id, program);
  for (const Rule& rule : program.rules) {
    text += print(rule, program) + printVariables(rule, program) + '\n';
  }
  for (const Stratum& stratum : program.strata) {
    const auto name = [&](RelationId id) { return program.relations[id].name; };
    text += fmt::format("stratum {}{}\n", joined(stratum.relations, name),
                        stratum.isRecursive ? " (recursive)" : "");
  }
  return text;
}

}  // namespace trivium::frontend::datalog
