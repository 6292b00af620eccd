regloom_macros::layout! {
    struct Unknown { left: regloom_sn3218::Sn3218 }
    (0, 0) = right[(0, 0)];
}

regloom_macros::layout! {
    struct Two { left: regloom_sn3218::Sn3218 }
    (0, 0) = left[(0, 0), (0, 1)];
}

regloom_macros::layout! {
    struct Askew { left: regloom_sn3218::Sn3218 }
    grid (0, 0) = left[(0, 0)], rows 1, cols 2, rotate 45;
}

fn main() {}
