// Makes Python's terms and rows of a table.

#include <array>
#include <map>

#include "python/native/bindings.h"
#include "trivium/table.h"

namespace trivium::python {
namespace {

nb::object owned(PyObject* made) {
  if (made == nullptr) nb::raise_python_error();
  return nb::steal(made);
}

/// An instance of the class that no constructor has seen. A tuple has room for so many items.
nb::object blankOf(nb::handle type, size_t items = 0) {
  return owned(PyType_GenericAlloc(reinterpret_cast<PyTypeObject*>(type.ptr()),
                                   static_cast<Py_ssize_t>(items)));
}

/// Decodes each term once. It checks none: data may hold what a caller could not make, such as a
/// relative IRI.
class Decoder {
 public:
  /// The classes of the terms and the names of their fields, in the order of Form.
  Decoder(const Table& table, const nb::tuple& forms) : table_(table), terms_(table.codeCount()) {
    for (size_t i = 0; i < forms_.size(); ++i) forms_[i] = forms[i];
  }

  nb::object term(Table::Code code) {
    if (code == Table::kUnbound) return nb::none();
    nb::object& known = terms_.at(code);
    if (!known.is_valid()) known = decoded(table_.term(code));
    return known;
  }

  /// `type` is `tuple`, or a subclass of it without slots.
  nb::list rows(nb::handle type, size_t first, size_t count) {
    nb::list all;
    for (size_t row = first; row < std::min(first + count, table_.rowCount); ++row)
      all.append(tupleOf(type, table_.columns.size(),
                         [&](size_t column) { return cell(table_.columns[column], row); }));
    return all;
  }

 private:
  enum Form : uint8_t {
    Iri,
    Blank,
    Literal,
    Triple,
    Value,
    Datatype,
    Language,
    Direction,
    Subject,
    Predicate,
    Object
  };

  template <class ItemAt>
  static nb::object tupleOf(nb::handle type, size_t size, const ItemAt& itemAt) {
    nb::object made = type.is(nb::handle(&PyTuple_Type))
                          ? owned(PyTuple_New(static_cast<Py_ssize_t>(size)))
                          : blankOf(type, size);
    for (size_t at = 0; at < size; ++at)
      PyTuple_SET_ITEM(made.ptr(), at, itemAt(at).release().ptr());
    return made;
  }

  nb::object cell(const Table::Column& column, size_t row) {
    if (!column.holdsPaths()) return term(column.cells[row]);
    const uint64_t first = column.pathStarts[row];
    return tupleOf(&PyTuple_Type, column.pathStarts[row + 1] - first,
                   [&](size_t at) { return term(column.cells[first + at]); });
  }

  /// The classes are frozen.
  void set(nb::handle made, Form field, nb::handle value) const {
    if (PyObject_GenericSetAttr(made.ptr(), forms_[field].ptr(), value.ptr()) != 0)
      nb::raise_python_error();
  }

  nb::object withValue(Form kind, std::string_view value) const {
    nb::object made = blankOf(forms_[kind]);
    set(made, Value, textOf(value));
    return made;
  }

  static nb::object textOrNone(std::string_view text) {
    return text.empty() ? nb::none() : nb::object(textOf(text));
  }

  nb::object decoded(TermView term) {
    if (term.isTriple()) {
      const auto [subject, predicate, object] = term.parts();
      nb::object made = blankOf(forms_[Triple]);
      set(made, Subject, decoded(subject));
      set(made, Predicate, decoded(predicate));
      set(made, Object, decoded(object));
      return made;
    }
    nb::object made = withValue(term.isIri()     ? Iri
                                : term.isBlank() ? Blank
                                                 : Literal,
                                term.content());
    if (!term.isLiteral()) return made;
    const auto [datatype, isNew] = datatypes_.try_emplace(std::string(term.datatype()));
    if (isNew) datatype->second = withValue(Iri, datatype->first);
    set(made, Datatype, datatype->second);
    set(made, Language, textOrNone(term.language()));
    set(made, Direction, textOrNone(term.direction()));
    return made;
  }

  const Table& table_;
  std::array<nb::object, Object + 1> forms_;
  std::vector<nb::object> terms_;
  std::map<std::string, nb::object> datatypes_;
};

}  // namespace

void bindDecoder(nb::module_& module) {
  nb::class_<Decoder>(module, "Decoder")
      .def(nb::init<const Table&, const nb::tuple&>(), nb::keep_alive<1, 2>())
      .def("term", &Decoder::term)
      .def("rows", &Decoder::rows);
}

}  // namespace trivium::python
