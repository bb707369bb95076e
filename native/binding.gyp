{
  "target_defaults": {
    "cflags!": [
      "-fno-exceptions"
    ],
    "cflags_cc!": [
      "-fno-exceptions"
    ],
    "cflags_cc": [
      "-fvisibility=hidden"
    ],
    "xcode_settings": {
      "GCC_ENABLE_CPP_EXCEPTIONS": "YES",
      "MACOSX_DEPLOYMENT_TARGET": "11.0"
    },
    "msvs_settings": {
      "VCCLCompilerTool": {
        "ExceptionHandling": 1
      }
    },
    "conditions": [
      [
        "OS=='linux'",
        {
          "libraries": [
            "-ldl"
          ]
        }
      ],
      [
        "OS=='win'",
        {
          "defines!": [
            "_HAS_EXCEPTIONS=0"
          ],
          "defines": [
            "_HAS_EXCEPTIONS=1"
          ]
        }
      ]
    ]
  },
  "targets": [
    {
      "target_name": "reading",
      "type": "static_library",
      "win_delay_load_hook": "false",
      "sources": [
        "src/core/batch.cc",
        "src/core/columns.cc",
        "src/core/concurrency.cc",
        "src/core/jobs.cc",
        "src/core/order.cc",
        "src/core/pool.cc",
        "src/core/read_ahead.cc",
        "src/core/reading.cc",
        "src/core/shortcut.cc",
        "src/core/summing.cc",
        "src/ntfs/ntfs_damage.cc",
        "src/ntfs/ntfs_files.cc",
        "src/ntfs/ntfs_orphans.cc",
        "src/ntfs/ntfs_record.cc",
        "src/ntfs/ntfs_table.cc",
        "src/ntfs/ntfs_volume.cc",
        "src/windows/windows_text.cc"
      ],
      "conditions": [
        [
          "OS=='linux'",
          {
            "sources": [
              "src/posix/posix.cc",
              "src/posix/posix_contents.cc",
              "src/linux/linux.cc",
              "src/linux/linux_watcher.cc"
            ]
          }
        ],
        [
          "OS=='mac'",
          {
            "sources": [
              "src/posix/posix.cc",
              "src/posix/posix_contents.cc",
              "src/macos/macos.cc",
              "src/macos/macos_record.cc"
            ]
          }
        ],
        [
          "OS=='win'",
          {
            "sources": [
              "src/windows/windows.cc",
              "src/windows/windows_contents.cc",
              "src/windows/windows_entry.cc",
              "src/windows/windows_handle.cc",
              "src/windows/windows_volume.cc"
            ]
          }
        ]
      ]
    },
    {
      "target_name": "dirscope",
      "dependencies": [
        "reading"
      ],
      "sources": [
        "src/bindings/addon.cc",
        "src/bindings/bind_contents.cc",
        "src/bindings/bind_copying.cc",
        "src/bindings/bind_freeing.cc",
        "src/bindings/bind_reader.cc",
        "src/bindings/bind_watcher.cc",
        "src/bindings/pack.cc",
        "src/core/contents.cc",
        "src/core/copies.cc",
        "src/core/copying.cc"
      ],
      "include_dirs": [
        "<!(node -p \"require('node-addon-api').include_dir\")",
        "<!(node -p \"path.relative('.', path.dirname(require.resolve('xxhash-addon/xxHash/xxhash.h'))).replaceAll(path.sep, '/')\")"
      ],
      "defines": [
        "NAPI_VERSION=8",
        "NAPI_CPP_EXCEPTIONS",
        "NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS",
        "NODE_API_NO_EXTERNAL_BUFFERS_ALLOWED"
      ],
      "conditions": [
        [
          "OS=='linux'",
          {
            "sources": [
              "src/posix/posix_copying.cc",
              "src/posix/posix_details.cc",
              "src/posix/posix_freeing.cc",
              "src/linux/linux_freeing.cc", "src/linux/linux_sharing.cc"
            ]
          }
        ],
        [
          "OS=='mac'",
          {
            "sources": [
              "src/posix/posix_copying.cc",
              "src/posix/posix_details.cc",
              "src/posix/posix_freeing.cc",
              "src/macos/macos_freeing.cc",
              "src/macos/macos_trash.cc"
            ]
          }
        ],
        [
          "OS=='win'",
          {
            "sources": [
              "src/bindings/bind_tree_watcher.cc",
              "src/windows/windows_changes.cc",
              "src/windows/windows_copying.cc",
              "src/windows/windows_freeing.cc",
              "src/windows/windows_shell.cc",
              "src/windows/windows_trash.cc",
              "src/windows/windows_watcher.cc"
            ],
            "libraries": [
              "ole32.lib"
            ]
          }
        ]
      ]
    },
    {
      "target_name": "dirscope-agent",
      "type": "executable",
      "win_delay_load_hook": "false",
      "dependencies": [
        "reading"
      ],
      "sources": [
        "src/agent/encode_reads.cc",
        "src/agent/main.cc",
        "src/agent/place.cc",
        "src/agent/server.cc",
        "src/agent/streams.cc"
      ],
      "conditions": [
        [
          "OS=='linux'",
          {
            "sources": [
              "src/agent/elevation_linux.cc"
            ],
            "ldflags": [
              "<!@(node -p \"process.report.getReport().header.glibcVersionRuntime ? '' : '-static'\")"
            ]
          }
        ],
        [
          "OS=='mac'",
          {
            "sources": [
              "src/agent/elevation_macos.cc"
            ]
          }
        ],
        [
          "OS=='win'",
          {
            "sources": [
              "src/agent/elevation_windows.cc"
            ],
            "libraries": [
              "ole32.lib",
              "shell32.lib"
            ]
          }
        ]
      ]
    },
    {
      "target_name": "dirscope-askpass",
      "type": "executable",
      "win_delay_load_hook": "false",
      "sources": [
        "src/agent/askpass.cc"
      ],
      "conditions": [
        [
          "OS=='linux'",
          {
            "ldflags": [
              "<!@(node -p \"process.report.getReport().header.glibcVersionRuntime ? '' : '-static'\")"
            ]
          }
        ]
      ]
    }
  ]
}
