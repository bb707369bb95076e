// Playwright reaches Electron's main process through this, which Node has had only since 20.16.
process.getBuiltinModule ??= require;
