// Command typecheck type-checks this module for each platform named, as in
//
//	go run ./scripts/typecheck linux/arm64 windows/arm64
//
// It reads only the declarations of dependencies, where a build would compile them all.
package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// listed is a package as go list describes it.
type listed struct {
	ImportPath, Dir string
	GoFiles         []string
	ImportMap       map[string]string
	DepOnly         bool
}

// importer finds the packages already checked, under the names by which one package imports them.
type importer struct {
	checked map[string]*types.Package
	renamed map[string]string
}

func (i importer) Import(path string) (*types.Package, error) {
	if vendored, ok := i.renamed[path]; ok {
		path = vendored
	}
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	if found, ok := i.checked[path]; ok {
		return found, nil
	}
	return nil, fmt.Errorf("package %s is not listed", path)
}

func check(platform string) error {
	system, architecture, _ := strings.Cut(platform, "/")
	list := exec.Command("go", "list", "-deps", "-json=ImportPath,Dir,GoFiles,ImportMap,DepOnly", "./...")
	list.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+architecture)
	list.Stderr = os.Stderr
	listing, err := list.Output()
	if err != nil {
		return err
	}
	positions := token.NewFileSet()
	checked := map[string]*types.Package{}
	for packages := json.NewDecoder(bytes.NewReader(listing)); packages.More(); { // dependencies come first
		var p listed
		if err := packages.Decode(&p); err != nil {
			return err
		}
		files := make([]*ast.File, len(p.GoFiles))
		for i, name := range p.GoFiles {
			if files[i], err = parser.ParseFile(positions, filepath.Join(p.Dir, name), nil, parser.SkipObjectResolution); err != nil {
				return err
			}
		}
		config := types.Config{
			Importer:         importer{checked, p.ImportMap},
			IgnoreFuncBodies: p.DepOnly,
			Sizes:            types.SizesFor("gc", architecture),
		}
		if checked[p.ImportPath], err = config.Check(p.ImportPath, positions, files, nil); err != nil {
			return err
		}
	}
	return nil
}

func main() {
	for _, platform := range os.Args[1:] {
		if err := check(platform); err != nil {
			fmt.Fprintf(os.Stderr, "%s: %v\n", platform, err)
			os.Exit(1)
		}
	}
}
