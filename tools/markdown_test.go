//go:build unix

package tools_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// markdown is what the tests need to know of a page.
type markdown struct {
	blocks  []codeBlock
	links   []string // Their targets, as in "files.md#flags".
	anchors []string // Of the headings, as GitHub makes them.
}

// codeBlock is fenced code.
type codeBlock struct {
	language string
	code     string
	line     int // Of the page, on which the code begins.
}

var (
	fence      = regexp.MustCompile("^\\s*(`{3,}|~{3,})\\s*(\\w*)")
	heading    = regexp.MustCompile(`^#{1,6} +(.*\S)`)
	inlineCode = regexp.MustCompile("`[^`]*`")
	// link matches [text](target), a definition [name]: target, and HTML's src and href.
	link        = regexp.MustCompile(`(?:\]\(|^\[[^\]]+\]: +|(?:src|href)=")([^\s)"]+)`)
	linkTarget  = regexp.MustCompile(`\]\([^)]*\)`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
)

func parseMarkdown(text string) (page markdown) {
	openFence := ""
	for i, line := range strings.Split(text, "\n") {
		marks := fence.FindStringSubmatch(line)
		switch {
		case openFence == "" && marks != nil:
			openFence = marks[1]
			page.blocks = append(page.blocks, codeBlock{language: marks[2], line: i + 2})
		case openFence == "":
			page.addProse(line)
		case strings.TrimSpace(line) == openFence:
			openFence = ""
		default:
			page.blocks[len(page.blocks)-1].code += line + "\n"
		}
	}
	return page
}

func (page *markdown) addProse(line string) {
	for _, match := range link.FindAllStringSubmatch(inlineCode.ReplaceAllString(line, ""), -1) {
		page.links = append(page.links, match[1])
	}
	if title := heading.FindStringSubmatch(line); title != nil {
		first := anchorOf(title[1])
		anchor := first
		for n := 1; slices.Contains(page.anchors, anchor); n++ { // A repeated heading is numbered.
			anchor = fmt.Sprintf("%s-%d", first, n)
		}
		page.anchors = append(page.anchors, anchor)
	}
}

// anchorOf turns "Fit, forecast, score" into "fit-forecast-score".
func anchorOf(title string) string {
	title = linkTarget.ReplaceAllString(title, "")
	title = notInAnchor.ReplaceAllString(title, "")
	return strings.ReplaceAll(strings.ToLower(title), " ", "-")
}

// The expected anchors follow GitHub's rules for links to sections.
func TestParseMarkdown(t *testing.T) {
	page := parseMarkdown(strings.Join([]string{
		"# The `fit` of [a cell](cell.md), again",
		"## Limits",
		"```go",
		"# no heading, and f[0](x) is no link",
		"```",
		"## Limits",
		"Nor is `g[1](y)`, but ![this](a.svg) and [`that`](#limits) are.",
	}, "\n"))
	if want := []string{"the-fit-of-a-cell-again", "limits", "limits-1"}; !slices.Equal(page.anchors, want) {
		t.Errorf("anchors = %q, want %q", page.anchors, want)
	}
	if want := []string{"cell.md", "a.svg", "#limits"}; !slices.Equal(page.links, want) {
		t.Errorf("links = %q, want %q", page.links, want)
	}
	want := []codeBlock{{language: "go", code: "# no heading, and f[0](x) is no link\n", line: 4}}
	if !slices.Equal(page.blocks, want) {
		t.Errorf("blocks = %v, want %v", page.blocks, want)
	}
}
