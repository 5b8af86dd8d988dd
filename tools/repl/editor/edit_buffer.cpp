#include "tools/repl/editor/edit_buffer.h"

#include <fmt/core.h>
#include <histedit.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <clocale>
#include <csignal>
#include <utility>
#include <vector>

#include "support/text.h"
#include "trivium/error.h"

namespace trivium::cli {
namespace {

constexpr std::string_view kMarkPastes = "\x1b[?2004h";
constexpr std::string_view kStopMarkingPastes = "\x1b[?2004l";
constexpr size_t kMostActions = 24;

/// What a signal that ends the process needs, to leave the terminal as it was.
struct {
  int descriptor;
  termios modes;
  void (*endProcess)(int);
} terminalBefore;

void sendToTerminal(std::string_view text) {
  [[maybe_unused]] const ssize_t written =
      write(terminalBefore.descriptor, text.data(), text.size());
}

void restoreAndEnd(int number) {
  sendToTerminal(kStopMarkingPastes);
  tcsetattr(STDIN_FILENO, TCSANOW, &terminalBefore.modes);
  terminalBefore.endProcess(number);
}

std::string narrowed(const wchar_t* begin, const wchar_t* end) {
  std::string text;
  for (; begin != end; ++begin) appendUtf8(text, static_cast<char32_t>(*begin));
  return text;
}

/// libedit asks the locale what a letter is. Only this thread sees the change.
class Utf8Locale {
 public:
  Utf8Locale() : own_(newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr)), before_(uselocale(own_)) {}
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;
  ~Utf8Locale() {
    uselocale(before_);
    if (own_) freelocale(own_);
  }

 private:
  locale_t own_, before_;
};

}  // namespace

struct EditBuffer::Library {
  using Command = unsigned char (*)(EditLine*, wint_t);

  static Library& of(EditLine* editline) {
    void* library = nullptr;
    el_get(editline, EL_CLIENTDATA, &library);
    return *static_cast<Library*>(library);
  }

  static int readKey(EditLine* editline, wchar_t* key) {
    while (const std::optional<char32_t> next = of(editline).nextKey()) {
      *key = static_cast<wchar_t>(*next);
      if (*next < 0x80) return 1;
      insertKey(editline, *next);  // No binding can catch it.
    }
    return 0;
  }

  /// libedit's own command writes outside its picture of the screen when a line wraps in a text
  /// that is taller than the screen.
  static unsigned char insertKey(EditLine* editline, wint_t key) {
    const std::array<wchar_t, 2> text = {static_cast<wchar_t>(key), L'\0'};
    el_winsertstr(editline, text.data());
    return CC_NORM;
  }

  /// A command of libedit's takes no argument of ours, so each action needs a function.
  template <size_t Action>
  static unsigned char run(EditLine* editline, wint_t /*key*/) {
    Library& library = of(editline);
    library.actions[Action]();
    return library.isFinished ? CC_NEWLINE : CC_NORM;
  }

  template <size_t... Actions>
  static constexpr auto commands(std::index_sequence<Actions...> /*actions*/) {
    return std::array<Command, sizeof...(Actions)>{run<Actions>...};
  }

  std::function<std::optional<char32_t>()> nextKey;
  Utf8Locale locale;
  std::unique_ptr<FILE, int (*)(FILE*)> nowhere{std::fopen("/dev/null", "we"), std::fclose};
  std::unique_ptr<EditLine, void (*)(EditLine*)> editline{nullptr, el_end};
  std::vector<std::function<void()>> actions;
  bool isFinished = false;
};

EditBuffer::EditBuffer(int terminal, std::function<std::optional<char32_t>()> nextKey)
    : library_(std::make_unique<Library>()) {
  library_->nextKey = std::move(nextKey);
  terminalBefore.descriptor = terminal;
  tcgetattr(STDIN_FILENO, &terminalBefore.modes);
  if (FILE* nowhere = library_->nowhere.get()) {
    library_->editline.reset(
        el_init_fd("trivium", stdin, nowhere, nowhere, STDIN_FILENO, terminal, terminal));
  }
  EditLine* editline = library_->editline.get();
  if (!editline) throw Error({.message = "cannot set up line editing", .help = "set TERM=dumb"});
  el_set(editline, EL_CLIENTDATA, library_.get());
  el_set(editline, EL_EDITOR, "emacs");
  el_wset(editline, EL_GETCFN, Library::readKey);
  el_set(editline, EL_ADDFN, "trivium-insert", "", Library::insertKey);
  for (int key = ' '; key <= '~'; ++key)
    bind({fmt::format("\\{:03o}", key).c_str()}, "trivium-insert");
  // These would insert in that way too, or use a mark, a history or a command line of libedit's.
  bind({"^V", "^X", "^S", "\\ew", "\\eW", "\\ex", "\\eX", "\\ep", "\\eP", "\\en", "\\eN"},
       "ed-ignore");
  // Ctrl-C and Ctrl-Z come as keys, and a pasted CR LF as it is.
  el_set(editline, EL_SETTY, "-d", "-isig", "-inlcr", "-icrnl", nullptr);

  terminalBefore.endProcess = std::signal(SIGTERM, SIG_IGN);
  const bool isHandled =
      terminalBefore.endProcess != SIG_IGN && terminalBefore.endProcess != SIG_DFL;
  std::signal(SIGTERM, isHandled ? restoreAndEnd : terminalBefore.endProcess);
}

EditBuffer::~EditBuffer() { std::signal(SIGTERM, terminalBefore.endProcess); }

void EditBuffer::bind(std::initializer_list<const char*> keys, std::function<void()> action) {
  static constexpr auto kCommands = Library::commands(std::make_index_sequence<kMostActions>());
  const size_t index = library_->actions.size();
  const std::string name = "trivium-" + std::to_string(index);
  el_set(library_->editline.get(), EL_ADDFN, name.c_str(), "", kCommands.at(index));
  library_->actions.push_back(std::move(action));
  bind(keys, name.c_str());
}

void EditBuffer::bind(std::initializer_list<const char*> keys, const char* editlineCommand) {
  for (const char* key : keys)
    el_set(library_->editline.get(), EL_BIND, key, editlineCommand, nullptr);
}

bool EditBuffer::edit() {
  library_->isFinished = false;
  sendToTerminal(kMarkPastes);
  int count = 0;
  el_wgets(library_->editline.get(), &count);
  sendToTerminal(kStopMarkingPastes);
  return library_->isFinished;
}

void EditBuffer::finish() { library_->isFinished = true; }

void EditBuffer::suspend() {
  sendToTerminal(kStopMarkingPastes);
  el_set(library_->editline.get(), EL_PREP_TERM, 0);
  kill(0, SIGTSTP);
  el_set(library_->editline.get(), EL_PREP_TERM, 1);
  sendToTerminal(kMarkPastes);
}

std::string EditBuffer::text() const {
  const LineInfoW* line = el_wline(library_->editline.get());
  return narrowed(line->buffer, line->lastchar);
}

size_t EditBuffer::cursor() const {
  const LineInfoW* line = el_wline(library_->editline.get());
  return narrowed(line->buffer, line->cursor).size();
}

void EditBuffer::moveTo(size_t place) {
  const LineInfoW* line = el_wline(library_->editline.get());
  const auto wanted = static_cast<ptrdiff_t>(countCodePoints(text().substr(0, place)));
  el_cursor(library_->editline.get(), static_cast<int>(wanted - (line->cursor - line->buffer)));
}

void EditBuffer::insert(std::string_view text) {
  std::wstring wide;
  for (size_t at = 0; at < text.size();) wide += static_cast<wchar_t>(nextCodePoint(text, at));
  std::erase(wide, L'\0');
  el_winsertstr(library_->editline.get(), wide.c_str());
}

void EditBuffer::replace(size_t start, std::string_view text) {
  const size_t count = countCodePoints(this->text().substr(start, cursor() - start));
  el_deletestr(library_->editline.get(), static_cast<int>(count));
  insert(text);
}

void EditBuffer::setText(std::string_view text) {
  moveTo(std::string::npos);
  replace(0, text);
}

}  // namespace trivium::cli
