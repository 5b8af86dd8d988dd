#include "runtime/net/curl.h"

#include <dlfcn.h>

#include "trivium/error.h"

namespace trivium::rt {
namespace {

[[noreturn]] void failToLoad() {
  throw Error({.message = "reaching another server needs libcurl 7.66 or later",
               .help = "install it; on Debian, `apt-get install libcurl4`"});
}

struct Symbol {
  void* address;

  template <class Function>
  operator Function*() const {
    return reinterpret_cast<Function*>(address);
  }
};

Curl load() {
  void* library = dlopen("libcurl.so.4", RTLD_NOW | RTLD_LOCAL);
  if (!library) failToLoad();
  const auto find = [&](const char* name) {
    void* address = dlsym(library, name);
    if (!address) failToLoad();
    return Symbol{address};
  };
  const decltype(&curl_global_init) initialize = find("curl_global_init");
  if (initialize(CURL_GLOBAL_DEFAULT) != CURLE_OK) failToLoad();
  return {
      find("curl_easy_init"),        find("curl_easy_setopt"),         find("curl_easy_getinfo"),
      find("curl_easy_cleanup"),     find("curl_easy_strerror"),       find("curl_multi_init"),
      find("curl_multi_add_handle"), find("curl_multi_remove_handle"), find("curl_multi_perform"),
      find("curl_multi_poll"),       find("curl_multi_info_read"),     find("curl_multi_cleanup"),
      find("curl_slist_append"),     find("curl_slist_free_all")};
}

}  // namespace

const Curl& curl() {
  static const Curl functions = load();
  return functions;
}

}  // namespace trivium::rt
