# The everyday commands. CONTRIBUTING.md says when to use each.

GOLANGCI_VERSION := v2.15.0
APIDIFF_VERSION := v0.0.0-20261211212107-2c960c75c82f

# PKG narrows test, lint-go and bench, as in: make test PKG=./internal/paste
PKG := ./...
FUZZTIME := 1m

BIN := $(CURDIR)/.ci/bin
NODE_BIN := .ci/node_modules/.bin

.PHONY: help build serve generate test race faults golden pictures fuzz bench pgo lint lint-go lint-js api licenses conformance ci tools clean

help: ## List these commands
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-12s %s\n", $$1, $$2 }' Makefile

build: ## Build ./starhash
	CGO_ENABLED=0 go build -o starhash ./cmd/starhash

serve: ## Run the web analyzer
	go run ./cmd/starhash serve

generate: ## Turn the templates into Go
	go tool templ generate -log-level warn

test: ## Run the tests
	go test $(PKG)

race: ## Run the tests of the concurrent packages under the race detector
	go test -race -timeout 30m ./dissect/... ./internal/... ./server/...

faults: ## Kill and pause the parts of a cluster FAULTS times, by SEED
	go test ./cmd/starhash -run '^TestFaults$$' -count 1 -timeout 30m -v -faults $(or $(FAULTS),100) -seed $(or $(SEED),1)

golden: ## Rewrite the golden files from today's output
	go test $$(git grep -l -e 'flag.Bool("update"' -e 'internal/prototest"' -- '*_test.go' | sed 's|^|./|; s|/[^/]*$$||' | sort -u) -update

pictures: ## Take the manual's pictures again
	STARHASH_REQUIRE_TOOLS=1 STARHASH_PICTURES=$(CURDIR)/docs/pictures go test ./cmd/starhash -run TestTheManual -count 1

fuzz: ## Fuzz one target, as in: make fuzz PKG=./internal/paste FUZZ=FuzzHex
	go test $(PKG) -run '^$$' -fuzz '^$(or $(FUZZ),$(error name a target with FUZZ=))$$' -fuzztime $(FUZZTIME)

bench: ## Run the benchmarks, or those that BENCH matches
	go test $(PKG) -run '^$$' -bench '$(or $(BENCH),.)' -benchmem

pgo: ## Refresh the profile that the compiler optimizes by
	mkdir -p $(BIN)
	CGO_ENABLED=0 go test -trimpath -pgo=off -vet=off ./cmd/starhash -run '^$$' -bench Commands -benchtime 3s -cpuprofile $(BIN)/cpu.pprof -o $(BIN)/
	@# Naming the program again keeps its full path out of the profile.
	cd $(BIN) && go tool pprof -proto -symbolize none -output $(CURDIR)/cmd/starhash/default.pgo starhash.test cpu.pprof

lint: lint-go lint-js ## Run every linter and type checker

lint-go: $(BIN)/golangci-lint
	@unformatted=$$(git ls-files -z '*.go' | xargs -0 gofmt -l); [ -z "$$unformatted" ] || { echo "needs gofmt: $$unformatted"; exit 1; }
	$(BIN)/golangci-lint run $(PKG)

lint-js: $(NODE_BIN)/eslint
	$(NODE_BIN)/eslint --config .ci/eslint.config.js static
	$(NODE_BIN)/tsc --project .ci/tsconfig.json

api: $(BIN)/apidiff ## Compare the Go API with the released one
	.ci/api

licenses: build ## Check that each dependency of the program has a licence
	go run ./scripts/licenses starhash >/dev/null

conformance: ## Run the acceptance checks, or the lines of their list that contain ONLY
	.ci/conformance .ci/bin/starhash '$(ONLY)'

ci: ## Run all that CI runs
	.ci/run

tools: $(BIN)/golangci-lint $(BIN)/apidiff $(NODE_BIN)/eslint ## Install the pinned tools into .ci

# The tools depend on this file, so that a new version here installs them again.
$(BIN)/golangci-lint: Makefile
	GOBIN=$(BIN) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION)

$(BIN)/apidiff: Makefile
	GOBIN=$(BIN) go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

$(NODE_BIN)/eslint: .ci/package-lock.json
	npm ci --prefix .ci --no-audit --no-fund

clean: ## Remove what was built or installed
	rm -rf starhash dist .ci/bin .ci/node_modules
