//! Gives the shared library the name under which `scripts/install-c` installs it.

fn main() {
    let is_apple = std::env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|vendor| vendor == "apple");
    let name = if is_apple { "-install_name,@rpath/libldu.0.dylib" } else { "-soname,libldu.so.0" };
    println!("cargo::rustc-cdylib-link-arg=-Wl,{name}");
}
