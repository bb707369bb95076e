{
  "targets": [
    {
      "target_name": "dirscope",
      "sources": [
        "src/addon.cc",
        "src/batch.cc",
        "src/bind_contents.cc",
        "src/bind_freeing.cc",
        "src/bind_reader.cc",
        "src/bind_watcher.cc",
        "src/columns.cc",
        "src/concurrency.cc",
        "src/contents.cc",
        "src/copies.cc",
        "src/jobs.cc",
        "src/ntfs_damage.cc",
        "src/ntfs_files.cc",
        "src/ntfs_orphans.cc",
        "src/ntfs_record.cc",
        "src/ntfs_table.cc",
        "src/ntfs_volume.cc",
        "src/order.cc",
        "src/pack.cc",
        "src/pool.cc",
        "src/read_ahead.cc",
        "src/reading.cc",
        "src/summing.cc",
        "src/windows_text.cc"
      ],
      "include_dirs": [
        "<!(node -p \"require('node-addon-api').include_dir\")",
        "<!(node -p \"path.relative('.', path.dirname(require.resolve('xxhash-addon/xxHash/xxhash.h'))).replaceAll(path.sep, '/')\")"
      ],
      "defines": ["NAPI_VERSION=8", "NAPI_CPP_EXCEPTIONS", "NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS", "NODE_API_NO_EXTERNAL_BUFFERS_ALLOWED"],
      "cflags!": ["-fno-exceptions"],
      "cflags_cc!": ["-fno-exceptions"],
      "cflags_cc": ["-fvisibility=hidden"],
      "xcode_settings": {
        "GCC_ENABLE_CPP_EXCEPTIONS": "YES",
        "MACOSX_DEPLOYMENT_TARGET": "11.0"
      },
      "msvs_settings": { "VCCLCompilerTool": { "ExceptionHandling": 1 } },
      "conditions": [
        [
          "OS=='linux'",
          {
            "sources": ["src/posix.cc", "src/posix_contents.cc", "src/posix_freeing.cc", "src/linux.cc", "src/linux_freeing.cc", "src/linux_watcher.cc"],
            "libraries": ["-ldl"]
          }
        ],
        ["OS=='mac'", { "sources": ["src/posix.cc", "src/posix_contents.cc", "src/posix_freeing.cc", "src/macos.cc", "src/macos_freeing.cc", "src/macos_record.cc"] }],
        [
          "OS=='win'",
          {
            "defines!": ["_HAS_EXCEPTIONS=0"],
            "defines": ["_HAS_EXCEPTIONS=1"],
            "sources": [
              "src/bind_tree_watcher.cc",
              "src/windows.cc",
              "src/windows_changes.cc",
              "src/windows_contents.cc",
              "src/windows_entry.cc",
              "src/windows_freeing.cc",
              "src/windows_handle.cc",
              "src/windows_shell.cc",
              "src/windows_volume.cc",
              "src/windows_watcher.cc"
            ]
          }
        ]
      ]
    }
  ]
}
