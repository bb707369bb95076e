// Moving an entry to the Recycle Bin through the shell's IFileOperation, which tells where it went.
#include "../core/freeing.h"
#include "windows_handle.h"
#include "windows_text.h"

// These need windows.h first.
#include <shellapi.h>
#include <sherrors.h>
#include <shobjidl.h>

namespace dirscope {
namespace {

using namespace windows;

// Without FOF_NO_CONNECTED_ELEMENTS, "page.html" would take the folder "page_files" along. The only
// window that may show is the one that asks for an administrator's consent.
constexpr DWORD kFlags = FOF_NO_UI | FOF_NO_CONNECTED_ELEMENTS | FOFX_RECYCLEONDELETE |
                         FOFX_ADDUNDORECORD | FOFX_EARLYFAILURE | FOFX_SHOWELEVATIONPROMPT;

// Lets this thread use COM for as long as it lives. IFileOperation needs an apartment of its own.
class Apartment {
 public:
  Apartment() = default;
  Apartment(const Apartment&) = delete;
  Apartment& operator=(const Apartment&) = delete;
  ~Apartment() {
    if (SUCCEEDED(result)) CoUninitialize();
  }

  const HRESULT result = CoInitializeEx(nullptr, COINIT_APARTMENTTHREADED | COINIT_DISABLE_OLE1DDE);
};

struct Releaser {
  void operator()(IUnknown* object) const { object->Release(); }
};

template <typename Interface>
using Held = std::unique_ptr<Interface, Releaser>;

std::string pathOf(IShellItem& item) {
  wchar_t* text = nullptr;
  if (FAILED(item.GetDisplayName(SIGDN_FILESYSPATH, &text))) return {};

  const std::unique_ptr<wchar_t, decltype(&CoTaskMemFree)> owner(text, CoTaskMemFree);
  return toBytes(withoutLongPrefix(text));
}

// The shell calls this before and after it deletes. It deletes itself with its last reference.
class Watcher final : public IFileOperationProgressSink {
 public:
  HRESULT failure = S_OK;
  std::string place;

  // The shell drops this flag when it is about to destroy the entry instead. An error stops it.
  IFACEMETHODIMP PreDeleteItem(DWORD flags, IShellItem*) override {
    if (flags & TSF_DELETE_RECYCLE_IF_POSSIBLE) return S_OK;
    failure = COPYENGINE_E_RECYCLE_FORCE_NUKE;
    return E_ABORT;
  }

  IFACEMETHODIMP PostDeleteItem(DWORD, IShellItem*, HRESULT result, IShellItem* inBin) override {
    if (FAILED(result) && SUCCEEDED(failure)) failure = result;
    if (inBin) place = pathOf(*inBin);
    return S_OK;
  }

  IFACEMETHODIMP QueryInterface(REFIID wanted, void** object) override {
    const bool isOurs =
        wanted == __uuidof(IUnknown) || wanted == __uuidof(IFileOperationProgressSink);
    *object = isOurs ? this : nullptr;
    if (isOurs) AddRef();
    return isOurs ? S_OK : E_NOINTERFACE;
  }

  IFACEMETHODIMP_(ULONG) AddRef() override { return InterlockedIncrement(&references_); }

  IFACEMETHODIMP_(ULONG) Release() override {
    const LONG left = InterlockedDecrement(&references_);
    if (left == 0) delete this;
    return left;
  }

  // The interface demands these too.
  using Item = IShellItem*;
  IFACEMETHODIMP StartOperations() override { return S_OK; }
  IFACEMETHODIMP FinishOperations(HRESULT) override { return S_OK; }
  IFACEMETHODIMP PreRenameItem(DWORD, Item, LPCWSTR) override { return S_OK; }
  IFACEMETHODIMP PostRenameItem(DWORD, Item, LPCWSTR, HRESULT, Item) override { return S_OK; }
  IFACEMETHODIMP PreMoveItem(DWORD, Item, Item, LPCWSTR) override { return S_OK; }
  IFACEMETHODIMP PostMoveItem(DWORD, Item, Item, LPCWSTR, HRESULT, Item) override { return S_OK; }
  IFACEMETHODIMP PreCopyItem(DWORD, Item, Item, LPCWSTR) override { return S_OK; }
  IFACEMETHODIMP PostCopyItem(DWORD, Item, Item, LPCWSTR, HRESULT, Item) override { return S_OK; }
  IFACEMETHODIMP PreNewItem(DWORD, Item, LPCWSTR) override { return S_OK; }
  IFACEMETHODIMP PostNewItem(DWORD, Item, LPCWSTR, LPCWSTR, DWORD, HRESULT, Item) override {
    return S_OK;
  }
  IFACEMETHODIMP UpdateProgress(UINT, UINT) override { return S_OK; }
  IFACEMETHODIMP ResetTimer() override { return S_OK; }
  IFACEMETHODIMP PauseTimer() override { return S_OK; }
  IFACEMETHODIMP ResumeTimer() override { return S_OK; }

 private:
  LONG references_ = 1;
};

Error errorOf(HRESULT result) {
  static constexpr std::pair<HRESULT, Error> kErrors[] = {
      {COPYENGINE_E_SHARING_VIOLATION_SRC, Error::Busy},
      {COPYENGINE_E_SHARING_VIOLATION_DEST, Error::Busy},
      {COPYENGINE_E_ACCESS_DENIED_SRC, Error::AccessDenied},
      {COPYENGINE_E_ACCESS_DENIED_DEST, Error::AccessDenied},
      {COPYENGINE_E_REQUIRES_ELEVATION, Error::AccessDenied},
      {COPYENGINE_E_PATH_NOT_FOUND_SRC, Error::NotFound},
      {COPYENGINE_E_PATH_TOO_DEEP_SRC, Error::NameTooLong},
      {COPYENGINE_E_NET_DISCONNECT_SRC, Error::Disconnected},
      {COPYENGINE_E_DISK_FULL, Error::NoSpace},
      {COPYENGINE_E_USER_CANCELLED, Error::Cancelled},
      {COPYENGINE_E_RECYCLE_FORCE_NUKE, Error::NoTrash},
      {COPYENGINE_E_RECYCLE_SIZE_TOO_BIG, Error::NoTrash},
      {COPYENGINE_E_RECYCLE_PATH_TOO_LONG, Error::NoTrash},
      {COPYENGINE_E_RECYCLE_BIN_NOT_FOUND, Error::NoTrash},
      {E_NOTIMPL, Error::NoTrash},
  };
  for (const auto& [known, error] : kErrors) {
    if (known == result) return error;
  }
  if (SUCCEEDED(result)) return Error::None;
  if (HRESULT_FACILITY(result) != FACILITY_WIN32) return Error::Unknown;

  const DWORD code = HRESULT_CODE(result);
  return code == ERROR_CANCELLED ? Error::Cancelled : toChangeError(code);
}

// No step is taken after one that has failed: without its flags, the operation would destroy.
HRESULT recycle(const std::wstring& path, Watcher& watcher) {
  IShellItem* item = nullptr;
  HRESULT result = SHCreateItemFromParsingName(path.c_str(), nullptr, IID_PPV_ARGS(&item));
  if (FAILED(result)) return result;
  const Held<IShellItem> heldItem(item);

  IFileOperation* operation = nullptr;
  result = CoCreateInstance(__uuidof(FileOperation), nullptr, CLSCTX_ALL, IID_PPV_ARGS(&operation));
  if (FAILED(result)) return result;
  const Held<IFileOperation> heldOperation(operation);

  BOOL wasAborted = FALSE;
  result = operation->SetOperationFlags(kFlags);
  if (SUCCEEDED(result)) result = operation->DeleteItem(item, &watcher);
  if (SUCCEEDED(result)) result = operation->PerformOperations();
  if (SUCCEEDED(result)) result = operation->GetAnyOperationsAborted(&wasAborted);

  // The operation's own result often says no more than that it was stopped.
  if (FAILED(watcher.failure)) return watcher.failure;
  return wasAborted ? COPYENGINE_E_USER_CANCELLED : result;
}

}  // namespace

Trashing platform::moveToTrash(const std::string& path) {
  const Apartment apartment;
  if (FAILED(apartment.result)) return {errorOf(apartment.result), {}};

  const Held<Watcher> watcher(new Watcher);
  const HRESULT result = recycle(withoutLongPrefix(toWide(path)), *watcher);
  // An entry that has a place in the bin has left, whatever went wrong afterwards.
  return {watcher->place.empty() ? errorOf(result) : Error::None, watcher->place};
}

}  // namespace dirscope
