# Started by hand: publishes the viewer on GitHub Pages. First set the source of the repository's
# Pages to "GitHub Actions".
name: Site

on:
  workflow_dispatch:

permissions:
  contents: read

concurrency: site

jobs:
  web:
    uses: ./.github/workflows/web.yml

  publish:
    needs: web
    runs-on: ubuntu-24.04
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - uses: actions/download-artifact@v5
        with:
          name: web
      - run: install -D --mode 644 mat-viewer.html site/index.html
      - uses: actions/upload-pages-artifact@v4
        with:
          path: site
      - id: deployment
        uses: actions/deploy-pages@v4
