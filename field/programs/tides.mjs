test("rises", () => {});
test("falls", () => {});
