// A stand-in for the shell's IFileOperation, of which Wine has only stubs. It recycles one entry in
// the steps that Microsoft documents, and like the real one destroys what it cannot recycle unless
// it is stopped. A word in the entry's path chooses what goes wrong.
#include <windows.h>

// These need windows.h first.
#include <sherrors.h>
#include <shobjidl.h>

#include <cstdint>
#include <string>

namespace {

void writeRecord(const std::wstring& record, const std::wstring& origin) {
  const uint32_t header[7] = {2, 0, 0, 0, 0, 0, static_cast<uint32_t>(origin.size() + 1)};
  const HANDLE file =
      CreateFileW(record.c_str(), GENERIC_WRITE, 0, nullptr, CREATE_NEW, 0, nullptr);
  DWORD written = 0;
  WriteFile(file, header, sizeof header, &written, nullptr);
  WriteFile(file, origin.c_str(), header[6] * sizeof(wchar_t), &written, nullptr);
  CloseHandle(file);
}

class Operation final : public IFileOperation, public IClassFactory {
 public:
  IFACEMETHODIMP SetOperationFlags(DWORD flags) override {
    flags_ = flags;
    return S_OK;
  }

  IFACEMETHODIMP DeleteItem(IShellItem* item, IFileOperationProgressSink* sink) override {
    item_ = item;
    return sink->QueryInterface(IID_PPV_ARGS(&sink_));
  }

  IFACEMETHODIMP PerformOperations() override {
    wchar_t* text = nullptr;
    item_->GetDisplayName(SIGDN_FILESYSPATH, &text);
    const HRESULT result = perform(text);
    CoTaskMemFree(text);
    sink_->Release();
    wasAborted_ = FAILED(result);
    return result;
  }

  IFACEMETHODIMP GetAnyOperationsAborted(BOOL* wasAborted) override {
    *wasAborted = wasAborted_;
    return S_OK;
  }

  // One object serves every caller, and is its own factory.
  IFACEMETHODIMP QueryInterface(REFIID wanted, void** object) override {
    *object = nullptr;
    if (wanted == __uuidof(IClassFactory)) *object = static_cast<IClassFactory*>(this);
    if (wanted == __uuidof(IFileOperation) || wanted == __uuidof(IUnknown))
      *object = static_cast<IFileOperation*>(this);
    return *object ? S_OK : E_NOINTERFACE;
  }
  IFACEMETHODIMP CreateInstance(IUnknown*, REFIID wanted, void** object) override {
    flags_ = 0;
    return QueryInterface(wanted, object);
  }
  IFACEMETHODIMP_(ULONG) AddRef() override { return 2; }
  IFACEMETHODIMP_(ULONG) Release() override { return 1; }

#define UNUSED(method, ...) \
  IFACEMETHODIMP method(__VA_ARGS__) override { return E_NOTIMPL; }
  UNUSED(LockServer, BOOL)
  UNUSED(Advise, IFileOperationProgressSink*, DWORD*)
  UNUSED(Unadvise, DWORD)
  UNUSED(SetProgressMessage, LPCWSTR)
  UNUSED(SetProgressDialog, IOperationsProgressDialog*)
  UNUSED(SetProperties, IPropertyChangeArray*)
  UNUSED(SetOwnerWindow, HWND)
  UNUSED(ApplyPropertiesToItem, IShellItem*)
  UNUSED(ApplyPropertiesToItems, IUnknown*)
  UNUSED(RenameItem, IShellItem*, LPCWSTR, IFileOperationProgressSink*)
  UNUSED(RenameItems, IUnknown*, LPCWSTR)
  UNUSED(MoveItem, IShellItem*, IShellItem*, LPCWSTR, IFileOperationProgressSink*)
  UNUSED(MoveItems, IUnknown*, IShellItem*)
  UNUSED(CopyItem, IShellItem*, IShellItem*, LPCWSTR, IFileOperationProgressSink*)
  UNUSED(CopyItems, IUnknown*, IShellItem*)
  UNUSED(DeleteItems, IUnknown*)
  UNUSED(NewItem, IShellItem*, DWORD, LPCWSTR, LPCWSTR, IFileOperationProgressSink*)

 private:
  HRESULT perform(const std::wstring& path) {
    const auto has = [&](const wchar_t* word) { return path.find(word) != std::wstring::npos; };
    const bool recycles = (flags_ & FOFX_RECYCLEONDELETE) && !has(L"oversized");
    const DWORD flags = recycles ? TSF_DELETE_RECYCLE_IF_POSSIBLE : 0;
    if (FAILED(sink_->PreDeleteItem(flags, item_))) return E_ABORT;
    if (!recycles) {
      DeleteFileW(path.c_str());
      return sink_->PostDeleteItem(flags, item_, S_OK, nullptr);
    }

    // The shell spells the bin in capitals, whatever the disk has.
    const std::wstring bin = path.substr(0, 3) + L"$RECYCLE.BIN\\S-1-5-21-0-0-0-1000\\$";
    const std::wstring id = std::to_wstring(++count_), place = bin + L'R' + id;
    if (!MoveFileExW(path.c_str(), place.c_str(), 0)) {
      const bool isInUse = GetLastError() == ERROR_SHARING_VIOLATION;
      const HRESULT cause =
          isInUse ? COPYENGINE_E_SHARING_VIOLATION_SRC : COPYENGINE_E_ACCESS_DENIED_SRC;
      sink_->PostDeleteItem(flags, item_, cause, nullptr);
      return E_ABORT;
    }
    writeRecord(bin + L'I' + id, path);

    IShellItem* inBin = nullptr;
    if (!has(L"untold")) SHCreateItemFromParsingName(place.c_str(), nullptr, IID_PPV_ARGS(&inBin));
    sink_->PostDeleteItem(flags, item_, COPYENGINE_S_DONT_PROCESS_CHILDREN, inBin);
    if (inBin) inBin->Release();
    return S_OK;
  }

  DWORD flags_ = 0;
  IShellItem* item_ = nullptr;
  IFileOperationProgressSink* sink_ = nullptr;
  bool wasAborted_ = false;
  int count_ = 0;
};

Operation operation;

}  // namespace

extern "C" __declspec(dllexport) HRESULT WINAPI
    DllGetClassObject(REFCLSID, REFIID wanted, void** object) {
  return operation.QueryInterface(wanted, object);
}
