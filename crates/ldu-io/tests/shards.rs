//! Folders of shards: writing, replacing, and reading damaged ones.

use ldu::{CancelToken, Entry, Error, Factor, Integer, Ldu, Matrix, Options, SavedFactors};
use ldu_io::shards::Shards;
use ldu_io::shards::write::{Draft, Receipt, Summary};
use serde_json::{Value, json};
use std::fs;
use std::path::{Path, PathBuf};

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/shards_samples/version-1");

/// The matrix of the stored sample.
fn sample_matrix() -> Matrix {
    let big = Integer::from(1) << 70u32;
    let rows = [[0.into(), -big.clone(), 3.into(), 0.into()], [5.into(), 3.into(), big, 1.into()]];
    Matrix::from_rows::<Integer>(rows.into_iter().chain([[0; 4].map(Integer::from)])).unwrap()
}

/// Deals the entries out to two shards.
fn fill(draft: &Draft, factors: &Ldu) -> Vec<Receipt> {
    let mut shards = [0, 1].map(|index| draft.shard(index).unwrap());
    let mut push = |factor, row: usize, col: usize, value: Entry<'_>| {
        shards[(row + col) % 2].push(factor, row, col, &value).unwrap()
    };
    factors.for_each_entry(&mut push).unwrap();
    shards.map(|shard| shard.finish().unwrap()).into()
}

fn summary<'a>(factors: &'a Ldu, modulus: Option<&'a ldu::Integer>) -> Summary<'a> {
    let shape = (factors.nrows(), factors.ncols());
    Summary { name: Some("a"), shape, modulus, pivots: factors.pivots() }
}

/// Returns the manifest.
fn save(folder: &Path, a: &Matrix, options: &Options) -> Value {
    let (factors, draft) = (a.factor(options).unwrap(), Draft::begin(folder).unwrap());
    serde_json::from_str(
        &draft.commit(summary(&factors, factors.modulus().as_ref()), &fill(&draft, &factors)).unwrap(),
    )
    .unwrap()
}

fn verify(path: &Path, a: &Matrix) -> Result<(), String> {
    let shards = Shards::open(path).map_err(|error| format!("{}: {error}", error.kind()))?;
    a.verify_exact(&shards, &Options::new()).map(drop).map_err(|error| error.to_string())
}

fn shard_path(folder: &Path, manifest: &Value, index: usize) -> PathBuf {
    folder.join(manifest["shards"][index]["file"].as_str().unwrap())
}

fn count_entries(folder: &Path) -> usize {
    fs::read_dir(folder).unwrap().count()
}

#[test]
fn the_version_1_sample_is_read_by_its_folder_or_its_manifest() {
    for path in [PathBuf::from(SAMPLE), Path::new(SAMPLE).join("manifest.json")] {
        assert!(Shards::are_at(&path));
        assert_eq!(verify(&path, &sample_matrix()), Ok(()));
    }
    assert!(!Shards::are_at(Path::new(SAMPLE).join("../../factors_samples/version-1.json")));
}

#[test]
fn shards_of_many_blocks_and_a_modulus_come_back() {
    let folder = tempfile::tempdir().unwrap();
    let a = Matrix::from_fn(2, 2, |i, j| (Integer::from(3 + i * j) << 1_100_000u32) - (i + j)).unwrap();
    let manifest = save(folder.path(), &a, &Options::new());
    assert!(manifest["shards"][0]["bytes"].as_u64() > Some(1 << 19));
    assert_eq!(verify(folder.path(), &a), Ok(()));

    let token = CancelToken::new();
    let shards = Shards::open(folder.path()).unwrap().cancel(token.clone());
    assert_eq!(shards.for_each_entry(&mut |_, _, _, _| token.cancel()), Err(Error::Cancelled));

    save(folder.path(), &a, &Options::new().modulus(101));
    assert_eq!(Shards::open(folder.path()).unwrap().modulus(), Some(101.into()));
    assert_eq!(verify(folder.path(), &a), Ok(()));
}

#[test]
fn any_changed_or_missing_byte_is_blamed_on_its_shard() {
    let (folder, a) = (tempfile::tempdir().unwrap(), sample_matrix());
    let path = shard_path(folder.path(), &save(folder.path(), &a, &Options::new()), 1);
    let whole = fs::read(&path).unwrap();
    for place in 0..whole.len() {
        let changed = |bits: u8| [&whole[..place], &[whole[place] ^ bits], &whole[place + 1..]].concat();
        for bytes in [changed(0x01), changed(0x08), changed(0x80), whole[..place].to_vec()] {
            fs::write(&path, bytes).unwrap();
            assert!(verify(folder.path(), &a).unwrap_err().contains("1.shard"), "byte {place}");
        }
    }
    fs::remove_file(&path).unwrap();
    assert!(verify(folder.path(), &a).unwrap_err().starts_with("io: cannot read"));
}

#[test]
fn a_shard_that_is_lost_after_opening_does_not_make_the_factors_wrong() {
    let (folder, a) = (tempfile::tempdir().unwrap(), sample_matrix());
    let path = shard_path(folder.path(), &save(folder.path(), &a, &Options::new()), 1);
    let shards = Shards::open(folder.path()).unwrap();
    fs::remove_file(path).unwrap();
    assert_eq!(a.verify(&shards, &Options::new()).unwrap_err().kind(), "io");
}

#[test]
fn entries_that_overrun_a_block_with_a_right_checksum_are_refused() {
    let (folder, a) = (tempfile::tempdir().unwrap(), sample_matrix());
    let mut manifest = save(folder.path(), &a, &Options::new());
    for words in [&[0, 0][..], &[0, 0, 2 << 2, 1], &[0, 0, u64::MAX, 1]] {
        let entries: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        let [version, length, crc32] = [1, entries.len() as u64, crc32fast::hash(&entries).into()];
        let bytes =
            [b"LDUSHARD", &version.to_le_bytes(), &length.to_le_bytes(), &entries[..], &crc32.to_le_bytes()];
        fs::write(folder.path().join("odd"), bytes.concat()).unwrap();
        manifest["shards"][0] = json!({"file": "odd", "bytes": bytes.concat().len(), "crc32": crc32});
        fs::write(folder.path().join("manifest.json"), manifest.to_string()).unwrap();
        assert!(verify(folder.path(), &a).unwrap_err().contains("the block at byte 16 is damaged"));
    }
}

#[test]
fn each_fault_of_a_manifest_is_named() {
    let (folder, a) = (tempfile::tempdir().unwrap(), sample_matrix());
    assert!(verify(folder.path(), &a).unwrap_err().contains("no run of `factor` has finished"));
    let manifest = save(folder.path(), &a, &Options::new());
    let (first, subfolder) =
        (&manifest["shards"][0], shard_path(Path::new(""), &manifest, 0).with_file_name(""));
    for (pointer, value, cause) in [
        ("/version", json!(2), "version: the shards are in version 2"),
        ("/format", json!("other"), "another format"),
        ("/rows", json!(-1), "malformed"),
        ("/rows", json!(u64::MAX), "belong to a"),
        ("/rank", json!(9), "`rank` is 9"),
        ("/pivots/0/minor", json!("five"), "`five`, expected an integer as a decimal string"),
        ("/pivots/0/minor", json!("6"), "differs from the minor"),
        ("/shards/0/file", json!("../other/0.shard"), "outside the folder"),
        ("/shards/0/file", json!(shard_path(folder.path(), &manifest, 0)), "outside the folder"),
        ("/shards/0/file", json!(subfolder), "not a regular file"),
        ("/shards/0/crc32", json!(0), "not the manifest's shard"),
        ("/shards", json!([first]), "the factors are wrong"),
        ("/shards", json!([first, first]), "given twice"),
    ] {
        let mut changed = manifest.clone();
        *changed.pointer_mut(pointer).unwrap() = value;
        fs::write(folder.path().join("manifest.json"), changed.to_string()).unwrap();
        let error = verify(folder.path(), &a).unwrap_err();
        assert!(error.contains(cause), "{pointer}: {error}");
    }
}

#[test]
fn a_result_stands_until_the_next_one_is_whole() {
    let (folder, old, new) = (tempfile::tempdir().unwrap(), sample_matrix(), sample_matrix().transpose());
    let (folder, factors) = (folder.path(), new.factor(&Options::new()).unwrap());
    fs::create_dir(folder.join("shards-of-mine")).unwrap();
    save(folder, &old, &Options::new());

    let abandoned = Draft::begin(folder).unwrap();
    let receipts = fill(&abandoned, &factors);
    let draft = Draft::begin(folder).unwrap();
    assert!(abandoned.commit(summary(&factors, factors.modulus().as_ref()), &receipts).is_err());
    assert!(
        draft.commit(summary(&factors, factors.modulus().as_ref()), &receipts).is_err(),
        "its shards are not written yet"
    );
    let receipts = fill(&Draft::join(folder, draft.id()), &factors);
    assert_eq!((verify(folder, &old), count_entries(folder)), (Ok(()), 4));

    draft.commit(summary(&factors, factors.modulus().as_ref()), &receipts).unwrap();
    draft.discard();
    assert_eq!((verify(folder, &new), count_entries(folder)), (Ok(()), 3));
    assert!(folder.join("shards-of-mine").exists());
}

#[test]
fn the_manifest_of_another_program_is_not_replaced() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("manifest.json"), "{\"name\": \"my app\"}").unwrap();
    assert!(Draft::begin(folder.path()).unwrap_err().to_string().contains("choose another folder"));
    assert_eq!(count_entries(folder.path()), 1);
}

#[test]
fn zeros_are_left_out() {
    let folder = tempfile::tempdir().unwrap();
    let mut shard = Draft::begin(folder.path()).unwrap().shard(0).unwrap();
    shard.push(Factor::L, 1, 0, &0.into()).unwrap();
    assert_eq!(shard.finish().unwrap(), Receipt { bytes: 16, crc32: 0 });
}
