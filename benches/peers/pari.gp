\\ Times PARI. PEER_ARGUMENTS holds, one to a line: OPERATION SECONDS MATRIX [SIDE].
arguments = strsplit(getenv("PEER_ARGUMENTS"), "\n");
operation = arguments[1];
budget = 1000 * eval(arguments[2]);

load(path) = Mat(Col([eval(Str("[", strjoin(strsplit(line, " "), ","), "]")) | line <- readstr(path)[^1]]));
folded(values) = my(s = Mod(0, 2^61 - 1)); foreach(values, v, s = s * 1000003 + v); lift(s);
by_rows(m) = concat(Vec(m~));
normalised(v) = my(k = #v); while(!v[k], k--); v / v[k];
\\ PARI's Hermite form is that of the columns, with the pivots at the bottom right.
turn(m) = my([r, c] = matsize(m)); matrix(c, r, i, j, m[r + 1 - j, c + 1 - i]);

a = load(arguments[3]);
turned = if(operation == "hermite", turn(a));
b = if(#arguments > 3, load(arguments[4]));
{
  [work, fingerprint] = if(
    operation == "det", [() -> matdet(a), r -> folded([r])],
    operation == "rank", [() -> matrank(a), r -> r],
    operation == "solve", [() -> matsolve(a, b), r -> folded(by_rows(r))],
    operation == "inverse", [() -> a^-1, r -> folded(by_rows(r))],
    operation == "product", [() -> a * a, r -> folded(by_rows(r))],
    operation == "charpoly", [() -> charpoly(a), r -> folded(Vecrev(r))],
    operation == "minpoly", [() -> minpoly(a), r -> folded(Vecrev(r))],
    operation == "inertia", [() -> qfsign(a), r -> folded(r)],
    operation == "solve-integer", [() -> matsolvemod(a, 0, b[, 1]), r -> folded(a * r)],
    operation == "homology", [() -> matsnf(a~, 5), r -> folded(select(x -> x > 1, Vecrev(concat(Vec(r[3])))))],
    operation == "smith", [() -> matsnf(a), r -> folded(select(x -> x, Vecrev(r)))],
    operation == "hermite", [() -> mathnf(turned), r -> folded(concat(Vec(by_rows(turn(r))), vector((#turned - #r) * #a)))],
    operation == "nullspace", [() -> matker(a), r -> folded(concat(apply(normalised, Vec(r))))]);
}
print("ready");

\\ The clock counts milliseconds, so short runs are timed in batches of at least 50.
{
  my(best = oo, total = 0, batch = 1, result);
  while(total < budget || best == oo,
    my(start = getwalltime(), spent);
    for(run = 1, batch, result = work());
    spent = getwalltime() - start;
    total += spent;
    if(spent < 50, batch *= 2, best = min(best, spent / batch)));
  print("timed");
  printf("{\"seconds\": %.9f, \"answer\": \"%d\"}\n", best / 1000, fingerprint(result));
}
quit
