//! Typed arrays in a glTF's buffers. Once one is opened, every element below its count can be read.

use glam::{DVec3, DVec4};
use gltf_json::accessor::{ComponentType, sparse};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Accessor, Index};

use super::file::{GltfFile, item, span};
use crate::number::grouped;
use crate::scene::rules::Checked;

/// Evenly spaced elements.
#[derive(Clone, Copy)]
struct Strided<'a> {
    bytes: &'a [u8],
    stride: usize,
    component: ComponentType,
}

pub struct TypedArray<'a> {
    pub count: usize,
    /// The components of an element.
    pub width: usize,
    /// What a component is divided by, if it is a normalised integer.
    unit: Option<f64>,
    /// The elements in a buffer view. Without one, every element is zero.
    dense: Option<Strided<'a>>,
    sparse: Option<SparseElements<'a>>,
}

/// Elements that replace some of an array's.
struct SparseElements<'a> {
    count: usize,
    /// Rising.
    indices: Strided<'a>,
    values: Strided<'a>,
}

impl<'a> Strided<'a> {
    fn new(
        view: (&'a [u8], Option<usize>),
        offset: u64,
        count: u64,
        component: ComponentType,
        width: usize,
    ) -> Checked<Self> {
        let size = component.size() * width;
        let stride = view.1.unwrap_or(size);
        if stride < size {
            return Err(format!("its elements take {size} bytes, but their stride is {stride}"));
        }
        let length =
            count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride as u64).saturating_add(size as u64));
        let bytes = span(view.0, offset, length).ok_or_else(|| {
            format!(
                "its {} elements do not fit the {} bytes of its buffer view",
                grouped(count),
                grouped(view.0.len() as u64)
            )
        })?;
        Ok(Self { bytes, stride, component })
    }

    #[inline]
    fn get(&self, element: usize, component: usize) -> f64 {
        let bytes = &self.bytes[element * self.stride..];
        let (pair, quad) = (|| bytes.as_chunks::<2>().0[component], || bytes.as_chunks::<4>().0[component]);
        match self.component {
            ComponentType::I8 => bytes[component].cast_signed().into(),
            ComponentType::U8 => bytes[component].into(),
            ComponentType::I16 => i16::from_le_bytes(pair()).into(),
            ComponentType::U16 => u16::from_le_bytes(pair()).into(),
            ComponentType::U32 => u32::from_le_bytes(quad()).into(),
            ComponentType::F32 => f32::from_le_bytes(quad()).into(),
        }
    }
}

impl<'a> SparseElements<'a> {
    fn new(file: &'a GltfFile, sparse: &sparse::Sparse, component: ComponentType, width: usize) -> Checked<Self> {
        let (count, indices, values) = (sparse.count.0, &sparse.indices, &sparse.values);
        let Valid(index_type) = indices.component_type else { return Err("its indices have an unknown type".into()) };
        let indices = Strided::new(file.view(indices.buffer_view)?, indices.byte_offset.0, count, index_type.0, 1)?;
        let values = Strided::new(file.view(values.buffer_view)?, values.byte_offset.0, count, component, width)?;
        match (1..count as usize).all(|next| indices.get(next - 1, 0) < indices.get(next, 0)) {
            true => Ok(Self { count: count as usize, indices, values }),
            false => Err("its indices do not rise".into()),
        }
    }

    /// Which of these replaces an element, by binary search.
    fn find(&self, element: usize) -> Option<usize> {
        let (mut low, mut high) = (0, self.count);
        while low < high {
            let middle = low.midpoint(high);
            match (self.indices.get(middle, 0) as usize).cmp(&element) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return Some(middle),
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        None
    }
}

impl<'a> TypedArray<'a> {
    /// An accessor whose elements must have one of some widths. `role` names it in messages.
    pub fn open(file: &'a GltfFile, index: Index<Accessor>, role: &str, widths: &[usize]) -> Checked<Self> {
        let accessor = item(&file.root.accessors, index, "accessor").map_err(|cause| format!("{role}: {cause}"))?;
        Self::checked(file, accessor, widths).map_err(|cause| format!("{role} (accessor {index}): {cause}"))
    }

    fn checked(file: &'a GltfFile, accessor: &Accessor, widths: &[usize]) -> Checked<Self> {
        let (Valid(component), Valid(shape)) = (accessor.component_type, accessor.type_) else {
            return Err("its `componentType` or `type` is unknown".into());
        };
        let (component, width, count) = (component.0, shape.multiplicity(), accessor.count.0);
        if !widths.contains(&width) {
            return Err(format!("an element should have {} components, but has {width}", widths[0]));
        }
        let offset = accessor.byte_offset.map_or(0, |offset| offset.0);
        let dense = accessor.buffer_view.map(|view| Strided::new(file.view(view)?, offset, count, component, width));
        let dense = dense.transpose()?;
        if count > file.size as u64 {
            return Err(format!("it declares {} elements, more than the model has bytes", grouped(count)));
        }
        let sparse = accessor.sparse.as_ref().map(|sparse| SparseElements::new(file, sparse, component, width));
        let sparse = sparse.transpose().map_err(|cause| format!("`sparse`: {cause}"))?;
        if sparse.as_ref().is_some_and(|some| some.count > 0 && some.indices.get(some.count - 1, 0) >= count as f64) {
            return Err(format!("`sparse` replaces an element past its {}", grouped(count)));
        }
        let unit = largest(component).filter(|_| accessor.normalized);
        Ok(Self { count: count as usize, width, unit, dense, sparse })
    }

    /// Reads integers as fractions of their range, which some exporters forget to declare for colours.
    pub fn normalised(self) -> Self {
        Self { unit: self.dense.map_or(self.unit, |dense| largest(dense.component)), ..self }
    }

    /// The first `N` components of an element. Any that it lacks are 1.
    #[inline]
    pub fn get<const N: usize>(&self, element: usize) -> [f64; N] {
        let replaced = self.sparse.as_ref().and_then(|sparse| Some((&sparse.values, sparse.find(element)?)));
        let source = replaced.or(self.dense.as_ref().map(|dense| (dense, element)));
        let mut components = [1.0; N];
        for (k, component) in components.iter_mut().enumerate().take(self.width) {
            let value = source.map_or(0.0, |(elements, at)| elements.get(at, k));
            *component = self.unit.map_or(value, |unit| (value / unit).max(-1.0));
        }
        components
    }

    pub fn vec3(&self, element: usize) -> DVec3 {
        self.get(element).into()
    }

    pub fn vec4(&self, element: usize) -> DVec4 {
        self.get(element).into()
    }

    /// Refuses a vertex attribute that some vertices lack.
    pub fn covering(self, vertices: usize, role: &str) -> Checked<Self> {
        match self.count >= vertices {
            true => Ok(self),
            false => Err(format!("{role} has {} elements, but there are {vertices} positions", self.count)),
        }
    }
}

fn largest(component: ComponentType) -> Option<f64> {
    match component {
        ComponentType::I8 => Some(i8::MAX.into()),
        ComponentType::U8 => Some(u8::MAX.into()),
        ComponentType::I16 => Some(i16::MAX.into()),
        ComponentType::U16 => Some(u16::MAX.into()),
        ComponentType::U32 | ComponentType::F32 => None,
    }
}

/// One attribute of a primitive's vertices, if it has it.
pub fn attribute<'a>(
    (file, primitive): (&'a GltfFile, &gltf_json::mesh::Primitive),
    semantic: gltf_json::mesh::Semantic,
    widths: &[usize],
    vertices: usize,
) -> Checked<Option<TypedArray<'a>>> {
    let role = semantic.to_string();
    let index = primitive.attributes.get(&Valid(semantic));
    index.map(|&index| TypedArray::open(file, index, &role, widths)?.covering(vertices, &role)).transpose()
}
