// Runs the passes of the players' shader in WebGL2, and draws their result.

const TRIANGLE = `#version 300 es
void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }`;

export class Corrector {
  #programs = new Map();
  #textures = new Map();

  /** `shaders` is what `shaders.web` made. Throws if this browser cannot run them. */
  constructor(shaders, colorSpace) {
    this.shaders = shaders;
    this.canvas = document.createElement("canvas");
    const gl = this.canvas.getContext("webgl2", { alpha: false, antialias: false, depth: false });
    if (!gl) throw new Error("this browser has no WebGL2");
    if (!gl.getExtension("EXT_color_buffer_float")) {
      throw new Error("this browser’s WebGL2 cannot draw into float textures");
    }
    if (colorSpace !== "srgb") gl.drawingBufferColorSpace = colorSpace;
    this.gl = gl;
    this.framebuffer = gl.createFramebuffer();
  }

  /** Take a frame: an image or a video, or RGBA floats. `managed` lets the browser convert it. */
  load(source, width, height, managed = false) {
    const { gl } = this;
    if (Math.max(width, height) > gl.getParameter(gl.MAX_TEXTURE_SIZE)) {
      throw new Error("the picture is too large for this browser’s WebGL2");
    }
    const floats = source instanceof Float32Array;
    this.size = [width, height];
    gl.bindTexture(gl.TEXTURE_2D, this.#texture("FRAME").handle);
    gl.pixelStorei(gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL, !floats); // which shows it over black
    gl.pixelStorei(gl.UNPACK_COLORSPACE_CONVERSION_WEBGL, managed ? gl.BROWSER_DEFAULT_WEBGL : 0);
    if (floats) {
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA32F, width, height, 0, gl.RGBA, gl.FLOAT, source);
    } else {
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE, source);
    }
  }

  /** Correct `area` of the frame, which has the shape `aspect`, into the texture CORRECTED. */
  correct(display, area, aspect, angles, strengths) {
    // A grid has a row for the narrowest Gaussian's width, on the screen where that is least.
    const [fine, coarse] = this.shaders.narrowest.map((degrees) => {
      const rows = Math.max(...angles) / degrees;
      return [rows * aspect, rows].map((cells, axis) => Math.min(Math.ceil(cells), area[2 + axis]));
    });
    const sizes = {
      columns: [fine[0], area[3]],
      fine,
      coarse,
      taps: this.shaders.taps,
      frame: this.size,
    };
    this.display = display;
    this.uniforms = {
      AREA: area,
      GRIDS: [...fine, ...coarse],
      SIDES: [aspect, 1],
      ANGLES: angles,
      STRENGTHS: strengths,
    };
    for (const pass of this.shaders.passes) {
      this.#target(pass.name, ...sizes[pass.size]);
      this.#run(pass, { CHANNEL: [pass.channel] });
    }
  }

  /** Draw `view` of a texture, or the map of ΔE00, in the top left corner of `canvas`. */
  draw(what, view, width, height, toScreen) {
    const { gl, canvas } = this;
    if (canvas.width < width) canvas.width = width;
    if (canvas.height < height) canvas.height = height;
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.viewport(0, canvas.height - height, width, height);
    const { picture, map } = this.shaders.views;
    const inputs = { SHOWN: what === "original" ? "FRAME" : "CORRECTED" };
    this.#run(what === "map" ? map : { ...picture, inputs }, {
      VIEW: view,
      CANVAS: [width, height, canvas.height],
      TO_SCREEN: toScreen,
    });
  }

  /** Return ΔE00 at every `stride`th pixel of the area. */
  differences(stride) {
    const size = this.uniforms.AREA.slice(2).map((side) => Math.ceil(side / stride));
    this.#target("MEASURED", ...size);
    this.#run(this.shaders.views.measure, { STRIDE: [stride] });
    return this.read("MEASURED").filter((_, index) => index % 4 === 0);
  }

  /** Return whether the filters give the model's gains, as they do unless the screens are far apart. */
  faithful() {
    const [taps, [width, height]] = [this.read("TAPS"), this.shaders.taps];
    return Array.from({ length: height }, (_, row) => taps[4 * (row + 1) * width - 3]).every(
      (error) => error <= 1,
    );
  }

  /** Return a texture's RGBA values. */
  read(name) {
    const { width, height } = this.#textures.get(name);
    const values = new Float32Array(4 * width * height);
    this.#target(name, width, height);
    this.gl.readPixels(0, 0, width, height, this.gl.RGBA, this.gl.FLOAT, values);
    return values;
  }

  #texture(name) {
    const { gl } = this;
    if (!this.#textures.has(name)) {
      const handle = gl.createTexture();
      gl.bindTexture(gl.TEXTURE_2D, handle);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
      this.#textures.set(name, { handle });
    }
    return this.#textures.get(name);
  }

  #target(name, width, height) {
    const { gl } = this;
    const texture = this.#texture(name);
    if (texture.width !== width || texture.height !== height) {
      Object.assign(texture, { width, height });
      gl.bindTexture(gl.TEXTURE_2D, texture.handle);
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA16F, width, height, 0, gl.RGBA, gl.HALF_FLOAT, null);
    }
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture.handle, 0);
    gl.viewport(0, 0, width, height);
  }

  #run(pass, more = {}) {
    const { gl } = this;
    const { program, uniforms } = this.#program(pass);
    const setters = {
      [gl.INT]: (at, value) => gl.uniform1iv(at, value),
      [gl.INT_VEC4]: (at, value) => gl.uniform4iv(at, value),
      [gl.FLOAT_VEC2]: (at, value) => gl.uniform2fv(at, value),
      [gl.FLOAT_VEC3]: (at, value) => gl.uniform3fv(at, value),
      [gl.FLOAT_VEC4]: (at, value) => gl.uniform4fv(at, value),
      [gl.FLOAT_MAT3]: (at, value) => gl.uniformMatrix3fv(at, true, value),
    };
    gl.useProgram(program);
    let unit = 0;
    for (const { name, type, location } of uniforms) {
      if (type === gl.SAMPLER_2D) {
        gl.activeTexture(gl.TEXTURE0 + unit);
        gl.bindTexture(gl.TEXTURE_2D, this.#textures.get(pass.inputs[name]).handle);
        gl.uniform1i(location, unit++);
      } else {
        setters[type](location, more[name] ?? this.uniforms[name]);
      }
    }
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }

  #program(pass) {
    const { gl, shaders } = this;
    const parts = pass.parts.map(
      (name) => shaders.displays[this.display][name] ?? shaders.parts[name],
    );
    const source = [pass.head, ...parts, shaders.tail].join("\n");
    if (!this.#programs.has(source)) {
      const program = gl.createProgram();
      const stages = { [gl.VERTEX_SHADER]: TRIANGLE, [gl.FRAGMENT_SHADER]: source };
      const logs = Object.entries(stages).map(([kind, text]) => {
        const shader = gl.createShader(Number(kind));
        gl.shaderSource(shader, text);
        gl.compileShader(shader);
        gl.attachShader(program, shader);
        return () => gl.getShaderInfoLog(shader);
      });
      gl.linkProgram(program);
      if (!gl.getProgramParameter(program, gl.LINK_STATUS)) {
        const log = [...logs.map((each) => each()), gl.getProgramInfoLog(program)].join(" ").trim();
        throw new Error(`this browser cannot run the shader (${log})`);
      }
      const length = gl.getProgramParameter(program, gl.ACTIVE_UNIFORMS);
      const uniforms = Array.from({ length }, (_, index) => {
        const { name, type } = gl.getActiveUniform(program, index);
        return { name, type, location: gl.getUniformLocation(program, name) };
      });
      this.#programs.set(source, { program, uniforms });
    }
    return this.#programs.get(source);
  }
}
