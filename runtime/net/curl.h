#pragma once

#include <curl/curl.h>

namespace trivium::rt {

/// The functions of libcurl that we use. Linking it would bring some thirty libraries into every
/// start, and into every executable that reaches no server.
struct Curl {
  decltype(&curl_easy_init) easyInit;
  decltype(&curl_easy_setopt) easySetOption;
  decltype(&curl_easy_getinfo) easyGetInfo;
  decltype(&curl_easy_cleanup) easyCleanUp;
  decltype(&curl_easy_strerror) easyErrorText;
  decltype(&curl_multi_init) multiInit;
  decltype(&curl_multi_add_handle) multiAdd;
  decltype(&curl_multi_remove_handle) multiRemove;
  decltype(&curl_multi_perform) multiPerform;
  decltype(&curl_multi_poll) multiPoll;
  decltype(&curl_multi_info_read) multiRead;
  decltype(&curl_multi_cleanup) multiCleanUp;
  decltype(&curl_slist_append) listAppend;
  decltype(&curl_slist_free_all) listFree;
};

/// Loads the library at the first call. Throws Error if it is not installed.
const Curl& curl();

}  // namespace trivium::rt
