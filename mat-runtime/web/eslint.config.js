import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

const IN_BROWSERS = "clearTimeout CSS document Highlight NodeFilter Range setTimeout";

export default defineConfig(
  { ignores: ["package/generated", "target"] },
  {
    // The script of the exported page.
    files: ["page.js"],
    extends: [js.configs.recommended],
    languageOptions: {
      sourceType: "script",
      globals: Object.fromEntries(IN_BROWSERS.split(" ").map((name) => [name, "readonly"])),
    },
  },
  {
    files: ["**/*.ts"],
    extends: [js.configs.recommended, ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/no-floating-promises": [
        "error",
        {
          allowForKnownSafeCalls: [
            { from: "package", package: "node:test", name: ["describe", "it", "suite", "test"] },
          ],
        },
      ],
    },
  },
);
