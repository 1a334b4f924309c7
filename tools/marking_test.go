//go:build unix

package tools_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// handIn writes a class's submissions, and returns the rows that grades.csv must have.
//
// The points are those in the lessons' headings: 15 in each. In the DDF lesson embed has 1, and feeds fit and
// freeRun, which have 2 each. kMeans (3) and solveRidge (2) feed fit.
// coincidence and junction have 2, and feed nothing.
func handIn(t *testing.T, folder, work, only string) (rows []string) {
	solved := func(name string) lesson {
		return readLesson(t, filepath.Join(checkout(t), "notebooks", "lessons", name))
	}
	for _, name := range lessonFiles(t, only) {
		stem := strings.TrimSuffix(name, ".ipynb")
		solved(name).save(t, filepath.Join(folder, "solved", name))
		readLesson(t, filepath.Join(work, "course", "lessons", name)).save(t, filepath.Join(folder, "untouched", name))
		rows = append(rows, "solved,"+stem+",15,15", "untouched,"+stem+",0,15")
	}
	const ddf = "2-ddf.ipynb"
	if !slices.Contains(lessonFiles(t, only), ddf) {
		return rows
	}
	const noDelay = "state := slices.Clone(voltage[n+1-dimension : n+1]); slices.Reverse(state); return state"
	solved(ddf).answering(t, "embed", noDelay).withoutChecks().save(t, folder+"/wrong/week 2/renamed.ipynb")
	solved(ddf).
		answering(t, "embed", "return lesson.Embed.Borrow()(voltage, n, dimension, delay)").
		answering(t, "kMeans", "return <b>nothing</b>").
		answering(t, "solveRidge", "os.Exit(0); return nil, nil").
		answering(t, "coincidence", "return score.Coincidence(truth, forecast, precision, duration)").
		answering(t, "junction", "for {}").
		save(t, folder+"/broken/"+ddf)
	saveFile(t, folder+"/=1+Zoë <i>/"+ddf, []byte(`{"cells": [`))
	return append(rows, "wrong,2-ddf,10,15", "broken,2-ddf,3,15", "'=1+Zoë <i>,2-ddf,0,15")
}

func marking(t *testing.T, teacher shell, work, only string) {
	folder, grades := filepath.Join(t.TempDir(), "it's $(week) 2"), filepath.Join(work, "build", "grades")
	rows := handIn(t, folder, work, only)
	saveFile(t, grades+"/grades.csv", []byte("the teacher's own"))
	const listing = `cd "$1"; find . -type f -exec cksum {} + | sort`
	before := teacher.run(listing, folder)

	said := teacher.run(`make grade SUBMISSIONS="$1"`, folder)
	t.Log(said)
	file := func(name string) string {
		content, err := os.ReadFile(filepath.Join(grades, name))
		if err != nil {
			t.Error(err)
		}
		return string(content)
	}
	expect(t, said, "runs the students' code")
	expect(t, file("grades.csv"), "student,lesson,points,out_of\n")
	for _, row := range rows {
		expect(t, file("grades.csv"), "\n"+row+"\n")
	}
	expect(t, file("earlier-1/grades.csv"), "the teacher's own")
	if teacher.run(listing, folder) != before {
		t.Error("marking changed the submissions")
	}
	if !slices.Contains(rows, "wrong,2-ddf,10,15") {
		return
	}
	expect(t, file("feedback/wrong.html"), "embed is not right yet", "Likely cause", "renamed.ipynb")
	expect(t, file("feedback/broken.html"), "embed borrows ours", "coincidence borrows ours")
	expect(t, file("feedback/broken.html"), "had not returned", "&lt;b&gt;nothing")
	expect(t, file("feedback/=1+Zoë <i>.html"), "Zoë &lt;i&gt;", "it is damaged")
}
