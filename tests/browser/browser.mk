.PHONY: test-browser lint-web

test-browser: all
	$(PYTEST) tests/browser

lint-web: .lint/node_modules/.package-lock.json
	.lint/node_modules/.bin/eslint --config .lint/eslint.config.js web
	.lint/node_modules/.bin/tsc -p web

.lint/node_modules/.package-lock.json: .lint/package-lock.json
	@command -v npm >/dev/null || { echo "lint-web needs Node.js 26, with npm." >&2; exit 1; }
	cd .lint && npm ci --no-audit --no-fund
