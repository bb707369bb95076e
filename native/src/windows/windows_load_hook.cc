// Connects a cross-compiled Windows addon to the program that loads it, whatever its name.
//
// An ordinary import names its file, node.exe, so it fails in electron.exe and in the packaged app.
// This addon imports nothing from its host. A call to an imported function `f` goes through a
// pointer named `__imp_f`, so those pointers are defined here, and filled in as the addon loads.
//
// binding.gyp leaves this file out, because node-gyp adds a hook of its own that needs MSVC.
#include <windows.h>

namespace {

FARPROC findInHost(const char* name) {
  // A program that embeds Node has it in a library.
  const HMODULE library = GetModuleHandleW(L"libnode.dll");
  return GetProcAddress(library ? library : GetModuleHandleW(nullptr), name);
}

}  // namespace

extern "C" {
#define NODE_API_FUNCTION(name) FARPROC __imp_##name = findInHost(#name);
// scripts/cross-compile.mjs writes this list, from the package node-api-headers.
#include "node_api_functions.inc"
}
